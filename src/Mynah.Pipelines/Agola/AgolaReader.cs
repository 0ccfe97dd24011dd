using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>
/// Turns an Agola config into a plan. The whole config is validated, including runs that will not start.
/// </summary>
internal static class AgolaReader
{
    private static readonly string[] Keys = ["version", "runs", Inheritance.RegistriesKey, Inheritance.TimeoutKey];

    private static readonly string[] RunKeys =
        ["name", "tasks", "when", Inheritance.RegistriesKey, Inheritance.TimeoutKey];

    /// <summary>The returned plan is valid only if no error was reported.</summary>
    public static Plan? Read(PlanRequest request, ConfigFile file, DiagnosticBag diagnostics)
    {
        var context = new RunContext(request.Trigger);
        var variables = new VariableResolver(request, diagnostics);
        var fields = new FieldReader(diagnostics, variables, isGenerated: file.IsJsonnet);
        var root = AgolaFile.Load(request, file, context, diagnostics);
        root = root is { IsNull: true } ? new YamlMapping(root.Span, []) : root;
        if (fields.Object(root, "the config", Keys) is not { } config)
        {
            return null;
        }

        // Agola ignores the version, so a wrong version is only a warning.
        if (config["version"]?.Value is { } version and not YamlScalar { Text: "v0" })
        {
            var found = version is YamlScalar scalar ? Quote(scalar.Text) : version.Description;
            diagnostics.Warning(version.Span, $"the version is {found}", "the config is read as \"v0\"");
        }

        return new Plan(ReadRuns(config, context, request.Policy.Trust, fields)) { TakesTurns = true };
    }

    private static List<Workflow> ReadRuns(YamlMapping config, RunContext context, Trust trust, FieldReader fields)
    {
        var conditions = new WhenReader(fields);
        var reader = new TaskReader(fields, conditions, context, trust);
        var inherited = Inheritance.None.OverriddenBy(config, fields);
        var skipAll = context.ReasonToSkip() is { } reason ? new Skip(reason) : null;

        List<Workflow> workflows = [];
        var runs = Named.ReadList(fields.Required(config, "runs", "the config has no runs"), "run", RunKeys, fields);
        foreach (var (stage, run) in runs.Index())
        {
            workflows.AddRange(fields.Within($"run {Quote(run.Name)}", () => ReadRun(run, stage)));
        }

        return workflows;

        List<Workflow> ReadRun(Named named, int stage)
        {
            var map = named.Fields;
            var when = conditions.Read(map["when"]);
            var skip = skipAll ?? when?.Evaluate(context);
            var run = new Run(named.Name, stage, inherited.OverriddenBy(map, fields), skip);
            var tasks = Named.ReadList(map["tasks"], "task", TaskReader.Keys, fields);
            var needs = new DependencyReader(fields, tasks).Read(firstId: workflows.Count);
            return
            [
                .. tasks.Select((task, index) =>
                    fields.Within($"task {Quote(task.Name)}", () => reader.Read(task, run, needs[index]))),
            ];
        }
    }
}
