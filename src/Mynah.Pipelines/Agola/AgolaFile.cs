using Mynah.Jsonnet;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Agola;

/// <summary>Loads a config in any of Agola's formats as a YAML tree.</summary>
internal static class AgolaFile
{
    private static readonly string[] NamesInOrder = ["config.jsonnet", "config.json", "config.yml"];

    /// <summary>Returns null after reporting an error.</summary>
    public static YamlNode? Load(PlanRequest request, ConfigFile file, RunContext context, DiagnosticBag diagnostics)
    {
        if (file.Path.EndsWith(".star", StringComparison.Ordinal))
        {
            diagnostics.Error(
                SourceSpan.StartOf(file.Path),
                $"{file.Path} is Starlark, which Mynah does not read",
                "Agola prefers it to any other config; replace it with config.jsonnet, config.json or config.yml");
            return null;
        }

        // No warning is needed if the user named this file.
        if (!request.ConfigPaths.Contains(file.Path))
        {
            WarnOfIgnoredConfigs(request.Files, file.Path, diagnostics);
        }

        if (TextFile.Read(request.Files, file.Path, diagnostics) is not { } text)
        {
            return null;
        }

        return file.IsJsonnet
            ? JsonnetConfig.Evaluate(text, request.Files, OptionsFor(context), diagnostics)
            : ParseYaml(text, diagnostics);
    }

    /// <summary>In Agola's YAML library the last value of a key wins, whether it is written or merged.</summary>
    private static YamlNode? ParseYaml(TextFile text, DiagnosticBag diagnostics)
    {
        var source = YamlSource.Of(text) with { MergeOrder = MergeOrder.LastWins };
        var root = YamlParser.ParseUnchecked(source, diagnostics);
        if (root is not null)
        {
            MapProblems.ReportTree(root, Severity.Warning, diagnostics);
        }

        return root;
    }

    private static JsonnetOptions OptionsFor(RunContext context) =>
        new() { TopLevelArguments = [new JsonnetArgument("ctx", context.ToJson(), IsCode: true)] };

    private static void WarnOfIgnoredConfigs(IProjectFiles files, string chosen, DiagnosticBag diagnostics)
    {
        var folder = chosen[..(chosen.LastIndexOf('/') + 1)];
        foreach (var other in NamesInOrder.Select(name => folder + name).Where(path => path != chosen))
        {
            if (files.Exists(other))
            {
                diagnostics.Warning(SourceSpan.StartOf(other), $"{other} is passed over, since {chosen} comes first");
            }
        }
    }
}
