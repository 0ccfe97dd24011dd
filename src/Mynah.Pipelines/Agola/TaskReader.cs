using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Agola;

/// <summary>The settings that a run passes to its tasks.</summary>
internal sealed record Run(string Name, int Stage, Inheritance Inheritance, Skip? Skip);

/// <summary>Turns a task into a workflow.</summary>
internal sealed class TaskReader(FieldReader fields, WhenReader conditions, RunContext context, Trust trust)
{
    public static readonly string[] Keys =
    [
        "name", "runtime", "steps", "environment", "working_dir", "shell", "user", "depends", "when", "ignore_failure",
        "approval", Inheritance.RegistriesKey, Inheritance.TimeoutKey,
    ];

    private const string DefaultDirectory = "~/project";

    private readonly PodReader _pods = new(fields);
    private readonly StepReader _steps = new(fields, conditions, context.Trigger);
    private readonly PlanSize _size = new();

    private readonly Dictionary<string, Value> _builtIns =
        context.Variables().ToDictionary(variable => variable.Key, variable => Value.Of(variable.Value));

    public Workflow Read(Named task, Run run, IReadOnlyList<Dependency> needs)
    {
        var map = task.Fields;
        var when = conditions.Read(map["when"]);
        var skip = run.Skip ?? when?.Evaluate(context);
        var inherited = run.Inheritance.OverriddenBy(map, fields);
        _size.AddWorkflow(task.Source, inherited.Registries);

        var pod = _pods.Read(fields.Required(map, "runtime", "the task has no runtime"));
        var workflow = new Workflow
        {
            Name = $"{run.Name}/{task.Name}",
            Source = task.Source,
            Steps = InSequence(PodSteps(map, pod).Concat(OwnSteps(map, pod)), skip),
            Skip = skip,
            Needs = needs,
            Stage = run.Stage,
            DropsOutOnFailure = needs.Count == 0,
            IgnoreFailure = fields.Flag(map["ignore_failure"]),
            Approval = fields.Flag(map["approval"]) ? new Approval([]) : null,
            Timeout = inherited.Timeout > TimeSpan.Zero ? inherited.Timeout : null,
            Registries = inherited.Registries,
            NeedsPrivilegedRunner = pod is { IsPrivileged: true } && !trust.HasFlag(Trust.Security),
        };
        fields.Variables.WarnOfUses(workflow);
        return pod?.Architecture is not { } architecture ? workflow : workflow with
        {
            Architecture = architecture,
            Labels = new Dictionary<string, IReadOnlyList<string>> { ["arch"] = [architecture] },
        };
    }

    private List<Step> PodSteps(YamlMapping task, Pod? pod)
    {
        var user = fields.Text(task["user"]);
        var directory = fields.Folder(task["working_dir"]);
        if (pod is not { Main: var main })
        {
            return [];
        }

        var setup = new Step
        {
            Name = "setup",
            Source = main.Source,
            Role = StepRole.Setup,
            Action = new StartMain(main.Container, user ?? main.User, directory ?? main.Directory ?? DefaultDirectory),
            Environment = main.Environment,
        };
        return [setup, .. pod.Services.Select(ServiceStep)];
    }

    private static Step ServiceStep(PodContainer service) => new()
    {
        Name = ImageName.Parse(service.Container.Image).IsGood(out var image, out _)
            ? $"service {image.Path[(image.Path.LastIndexOf('/') + 1)..]}"
            : "service",
        Source = service.Source,
        Role = StepRole.Service,
        Action = new RunContainer(service.Container) { Detach = true },
        Environment = service.Environment,
    };

    private IEnumerable<Step> OwnSteps(YamlMapping task, Pod? pod)
    {
        var environment = StepDefaults.Layer(fields.Environment(task["environment"]), _builtIns);
        var defaults = new StepDefaults(
            StepDefaults.SplitShell(fields.Text(task["shell"])),
            environment,
            pod is null ? environment : StepDefaults.Layer(environment, pod.Main.Environment));
        return fields.Nodes.List(task["steps"]).Select(node => _steps.Read(node, defaults)).OfType<Step>();
    }

    /// <summary>Makes each step depend on the previous step, and gives each step a unique name.</summary>
    private List<Step> InSequence(IEnumerable<Step> steps, Skip? skip)
    {
        List<Step> line = [];
        HashSet<string> taken = [];
        Dictionary<string, int> uses = [];
        foreach (var step in steps)
        {
            _size.AddStep(step, line.Count);
            var name = step.Name;
            while (!taken.Add(name))
            {
                name = $"{step.Name} ({uses[step.Name] = uses.GetValueOrDefault(step.Name, 1) + 1})";
            }

            int[] after = skip is null && line.Count > 0 ? [line.Count - 1] : [];
            line.Add(step with { Name = name, Skip = skip, After = after });
        }

        return line;
    }
}
