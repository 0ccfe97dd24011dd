using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker;

internal static class WoodpeckerReader
{
    public static Plan? Read(PlanRequest request, IReadOnlyList<ConfigFile> configs, DiagnosticBag diagnostics)
    {
        foreach (var config in configs)
        {
            if (TextFile.Read(request.Files, config.Path, diagnostics) is { } file
                && YamlParser.Parse(file, diagnostics) is { } root)
            {
                diagnostics.Error(root.Span, "workflow files are not supported yet");
            }
        }

        return null;
    }
}
