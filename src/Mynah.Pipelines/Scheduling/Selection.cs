using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Scheduling;

/// <summary>
/// The part of a pipeline that the user selected by name. An empty list selects everything. Unselected items count as
/// done, and the selected items keep their order.
/// </summary>
/// <param name="Workflows">Each is a name, one combination's title, or the name of an Agola run.</param>
/// <param name="Steps">Each is a step's name, or <c>workflow/step</c>.</param>
/// <param name="WithDependencies">
/// Whether the dependencies of the selected workflows also run, with all their steps.
/// </param>
public sealed record Selection(
    IReadOnlyList<string> Workflows,
    IReadOnlyList<string> Steps,
    bool WithDependencies = false)
{
    private const int MaxNamesListed = 30;

    private static readonly Skip NotPicked = new("it was not picked");

    public bool IsPartial() => Workflows.Count + Steps.Count > 0;

    /// <summary>
    /// Finds the first name that matches nothing. Returns <c>workflow</c> or <c>step</c>, and the error message.
    /// </summary>
    public (string Kind, string Message)? FindUnknownName(Plan plan)
    {
        if (Workflows.FirstOrDefault(name => !plan.Workflows.Any(workflow => Picks(name, workflow))) is { } unknown)
        {
            var known = plan.Workflows.Select(workflow => unknown.Contains('(') ? workflow.Title() : workflow.Name);
            return Unknown("workflow", unknown, known);
        }

        var steps = plan.Workflows.Where(IsNamed)
            .SelectMany(workflow => workflow.Steps, (workflow, step) => (Workflow: workflow, Step: step))
            .ToList();
        if (Steps.FirstOrDefault(name => !steps.Exists(one => Picks(name, one.Workflow, one.Step))) is not { } missing)
        {
            return null;
        }

        var names = steps.Select(one => missing.Contains('/') ? $"{one.Workflow.Name}/{one.Step.Name}" : one.Step.Name);
        return Unknown("step", missing, names);
    }

    public Plan Apply(Plan plan)
    {
        if (!IsPartial())
        {
            return plan;
        }

        var named = plan.Workflows.Select(IsPicked).ToList();
        var dependencies = Enumerable.Range(0, named.Count)
            .Where(id => WithDependencies && named[id])
            .SelectMany(id => Ancestry.OfWorkflow(plan, id))
            .ToHashSet();
        var picked = named.Select((isNamed, id) => isNamed || dependencies.Contains(id)).ToList();
        return plan with
        {
            Workflows =
            [
                .. plan.Workflows.Select((workflow, id) => !picked[id] ? workflow.SkippedFor(NotPicked) : workflow with
                {
                    Steps = dependencies.Contains(id) ? workflow.Steps : Narrow(workflow),
                    Needs = NeedsAmong(picked, plan, id),
                }),
            ],
        };
    }

    /// <summary>
    /// Warns for each workflow in <paramref name="part"/> that lacks artifacts from unselected workflows.
    /// </summary>
    public static IEnumerable<Diagnostic> WarnOfMissingArtifacts(Plan whole, Plan part)
    {
        foreach (var (id, workflow) in part.Workflows.Index())
        {
            if (workflow.Steps.FirstOrDefault(step => step is { Skip: null, Action: RestoreArtifacts }) is { } restore
                && MissingBefore(id) is [_, ..] missing)
            {
                yield return Diagnostic.Warning(
                    restore.Source,
                    $"the artifacts of {string.Join(", ", missing)} are missing in {Quote(workflow.Name)}",
                    "pass --with-deps to run its dependencies first");
            }
        }

        List<string> MissingBefore(int id) =>
        [
            .. Ancestry.OfWorkflow(whole, id)
                .Where(ancestor => Saves(whole.Workflows[ancestor]) && !Saves(part.Workflows[ancestor]))
                .Select(ancestor => Quote(whole.Workflows[ancestor].Name))
                .Distinct(),
        ];

        static bool Saves(Workflow workflow) =>
            workflow.Steps.Any(step => step is { Skip: null, Action: SaveArtifacts });
    }

    private static (string, string) Unknown(string kind, string name, IEnumerable<string> known)
    {
        var names = known.Distinct().ToList();
        var hint = Spelling.Suggest(name, names) ?? $"there are: {string.Join(", ", names.Take(MaxNamesListed))}";
        return (kind, $"there is no {kind} {Quote(name)}; {hint}");
    }

    private static bool Picks(string name, Workflow workflow) =>
        workflow.Name == name
        || workflow.Name.StartsWith(name + "/", StringComparison.Ordinal)
        || workflow.Title() == name;

    private static bool Picks(string name, Workflow workflow, Step step) =>
        step.Name == name
        || (name.EndsWith("/" + step.Name, StringComparison.Ordinal)
            && Picks(name[..^(step.Name.Length + 1)], workflow));

    private bool IsNamed(Workflow workflow) => Workflows.Count == 0 || Workflows.Any(name => Picks(name, workflow));

    private bool IsNamed(Workflow workflow, Step step) => Steps.Any(name => Picks(name, workflow, step));

    private bool IsPicked(Workflow workflow) =>
        IsNamed(workflow) && (Steps.Count == 0 || workflow.Steps.Any(step => IsNamed(workflow, step)));

    private static List<Dependency> NeedsAmong(List<bool> picked, Plan plan, int id)
    {
        var needs = plan.Workflows[id].Needs;
        var inherited = needs
            .Where(need => !picked[need.Workflow])
            .SelectMany(need => Ancestry.OfWorkflow(plan, need.Workflow))
            .Where(ancestor => picked[ancestor])
            .Select(ancestor => new Dependency(ancestor, Outcomes.Success | Outcomes.Skipped));
        return [.. needs.Where(need => picked[need.Workflow]).Concat(inherited).DistinctBy(need => need.Workflow)];
    }

    private IReadOnlyList<Step> Narrow(Workflow workflow)
    {
        var steps = workflow.Steps;
        if (Steps.Count == 0)
        {
            return steps;
        }

        var named = Enumerable.Range(0, steps.Count).Where(id => IsNamed(workflow, steps[id])).ToList();
        var before = named.SelectMany(id => Ancestry.OfStep(steps, id)).ToHashSet();

        // A selected step still needs its sources and services. A partial workflow saves no caches or artifacts.
        bool Stays(int id) => named.Contains(id) || (before.Contains(id) && steps[id] switch
        {
            { Action: SaveCache or SaveArtifacts } => false,
            { Action: RunContainer { Detach: true } } => true,
            var step => step.Role != StepRole.Work,
        });

        return
        [
            .. steps.Select((step, id) => Stays(id)
                ? step with { After = [.. Ancestry.OfStep(steps, id).Where(Stays)] }
                : step with { After = [], Skip = step.Skip ?? NotPicked }),
        ];
    }
}
