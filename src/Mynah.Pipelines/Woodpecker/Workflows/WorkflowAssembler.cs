using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Woodpecker.Variables;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Orders a workflow's steps: the clone, restores, services, the user's steps, and saves.</summary>
internal sealed class WorkflowAssembler
{
    private static readonly Value Shell = Value.Of("/bin/sh");

    private readonly WorkflowDraft _draft;
    private readonly Skip? _skip;
    private readonly Environments _environments;
    private readonly StepNames _names = new();
    private readonly List<Step> _steps = [];

    // The steps that the next step must wait for.
    private List<int> _tail = [];

    private WorkflowAssembler(WorkflowDraft draft, Skip? skip)
    {
        _draft = draft;
        _skip = skip;
        _environments = new Environments(draft.Scope.Variables);
    }

    /// <param name="draft">The workflow.</param>
    /// <param name="skip">Why the workflow does not run, taking its dependencies into account.</param>
    /// <param name="getsArtifacts">
    /// Whether a dependency, or the pipeline that is being deployed, saves artifacts.
    /// </param>
    public static Workflow Assemble(WorkflowDraft draft, Skip? skip, bool getsArtifacts)
    {
        var assembler = new WorkflowAssembler(draft, skip);
        assembler.AddAll(getsArtifacts);
        return draft.Workflow with
        {
            Skip = skip,
            Steps = assembler._steps,
            Matrix = [.. draft.Scope.Variables.Matrix],
            Environment = assembler._environments.Shared,
        };
    }

    private void AddAll(bool getsArtifacts)
    {
        // The user's steps get their names first, so on a clash the generated step is renamed.
        var renames = _draft.Scope.Dialect.RenamesRepeatedSteps;
        var clones = _names.Take(_draft.Clones, renames);
        var work = _names.Take(_draft.Steps, renames);
        var services = _names.Take(_draft.Services, renames: false);

        var idle = work.Exists(step => step.Runs) ? null : new Skip("every step is filtered out");
        Step Added(Step step) => step with { Name = _names.Unique(step.Name), Skip = idle };

        clones.ForEach(clone => AddTogether([Finish(clone)]));
        _draft.Caches.Restores.ForEach(restore => AddTogether([Added(restore)]));
        if (getsArtifacts)
        {
            AddTogether([Added(RestoreArtifacts())]);
        }

        AddTogether(services.ConvertAll(service => Finish(service) with { Skip = service.Step.Skip ?? idle }));
        AddWork(work);

        var saves = _draft.Caches.Saves.ConvertAll(Added);
        AddTogether(_draft.SaveArtifacts is { } artifacts ? [.. saves, Added(artifacts)] : saves);
    }

    private Step RestoreArtifacts() => new()
    {
        Name = "restore-artifacts",
        Source = _draft.DependsOn.FirstOrDefault()?.Target.Span ?? _draft.Workflow.Source,
        Role = StepRole.Transfer,
        Action = new RestoreArtifacts(".") { Overwrite = true },
    };

    private void AddTogether(List<Step> steps)
    {
        var ids = new List<int>();
        steps.ForEach(step => Add(step, _tail, ids));
        _tail = ids.Count > 0 ? ids : _tail;
    }

    private void AddWork(List<StepDefinition> work)
    {
        var order = StepOrder.Of(
            _draft.Steps,
            _draft.Clones.ConvertAll(clone => clone.Name),
            _draft.Services.ConvertAll(service => service.Name),
            _draft.Scope);

        var first = _steps.Count;
        var ids = new List<int>();
        var shifted = new Dictionary<List<int>, List<int>>();
        for (var i = 0; i < work.Count; i++)
        {
            if (!shifted.TryGetValue(order[i], out var after))
            {
                shifted[order[i]] = after = order[i].Count > 0 ? order[i].ConvertAll(step => first + step) : _tail;
            }

            Add(Finish(work[i]), after, ids);
        }

        _tail = ids.Count > 0 ? ids : _tail;
    }

    private void Add(Step step, List<int> after, List<int> running)
    {
        var skip = _skip is null ? step.Skip : _draft.Scope.Runs ? step.Skip ?? _skip : _skip;
        if (skip is null)
        {
            running.Add(_steps.Count);
        }

        _steps.Add(step with { Skip = skip, After = skip is null ? after : [] });
    }

    private Step Finish(StepDefinition definition)
    {
        var step = definition.Step;
        if (step.Action is not RunContainer run)
        {
            return step;
        }

        var variables = _environments.ForStep(step.Environment, definition.GetsUserVariables);
        _draft.Scope.Budget.SpendNodes(variables.Count, step.Source);
        variables["CI_STEP_NAME"] = Value.Of(step.Name);
        variables["CI_STEP_TYPE"] = Value.Of(definition.Type);
        if (run.Commands.Count > 0)
        {
            variables["SHELL"] = Shell;
        }

        return step with
        {
            Action = run with { Container = run.Container with { Hostname = step.Name } },
            Environment = variables,
        };
    }
}
