using Mynah.Pipelines.Agola;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker;

namespace Mynah.Pipelines.Planning;

/// <summary>Finds a project's config, and turns it into a plan with the reader for its dialect.</summary>
public static class Planner
{
    public static bool HasConfig(IProjectFiles files) => ConfigFinder.Find(files).Count > 0;

    /// <summary>Returns migration advice if the project's only config is Drone's; otherwise null.</summary>
    public static Diagnostic? ExplainDroneConfig(IProjectFiles files) => ConfigFinder.ExplainDroneConfig(files);

    public static PlanResult Plan(PlanRequest request)
    {
        var diagnostics = new DiagnosticBag();
        Plan? plan = null;
        try
        {
            var configs = FindConfigs(request, diagnostics);
            plan = diagnostics.HasErrors ? null : Read(request, configs, diagnostics);
        }
        catch (DiagnosticException refused)
        {
            diagnostics.Add(refused.Diagnostic);
        }

        return new PlanResult(diagnostics.HasErrors ? null : plan, diagnostics.ToList());
    }

    private static Plan? Read(PlanRequest request, List<ConfigFile> configs, DiagnosticBag diagnostics)
    {
        if (configs.Find(config => config.Kind == ConfigKind.Agola) is not { } agola)
        {
            return WoodpeckerReader.Read(request, configs, diagnostics);
        }

        if (configs.Count > 1)
        {
            diagnostics.Error(SourceSpan.StartOf(agola.Path), "an Agola config can't be read along with other files");
            return null;
        }

        return AgolaReader.Read(request, agola, diagnostics);
    }

    private static List<ConfigFile> FindConfigs(PlanRequest request, DiagnosticBag diagnostics)
    {
        var configs = request.ConfigPaths.Count == 0 ? ConfigFinder.Find(request.Files) : [];
        if (request.ConfigPaths.Count == 0 && configs.Count == 0)
        {
            diagnostics.Add(ExplainDroneConfig(request.Files) ?? ConfigFinder.NoConfig);
        }

        var seen = new HashSet<string>();
        foreach (var path in request.ConfigPaths)
        {
            var found = ConfigFinder.At(request.Files, path);
            configs.AddRange(found.FindAll(config => seen.Add(config.Path)));
            if (found.Count == 0)
            {
                var hint = path.EndsWith('/') ? "the folder holds no .yaml, .yml or .jsonnet file" : "no such file";
                diagnostics.Error(SourceSpan.StartOf(path), $"no pipeline config found at {path}", hint);
            }
        }

        if (configs.Count > Limits.MaxFiles)
        {
            var message = $"there are {configs.Count} workflow files, and the limit is {Limits.MaxFiles}";
            diagnostics.Error(SourceSpan.StartOf(configs[Limits.MaxFiles].Path), message);
        }

        return configs;
    }
}
