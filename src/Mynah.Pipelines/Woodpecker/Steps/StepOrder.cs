using Mynah.Pipelines.Diagnostics;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Resolves the dependencies of a workflow's <c>steps</c> to positions in that list.</summary>
internal sealed class StepOrder
{
    private readonly IReadOnlyList<StepDefinition> _steps;
    private readonly Scope _scope;

    // For each name: the first step with that name that runs, or else the first step with that name.
    private readonly Dictionary<string, int> _byName = [];

    private StepOrder(IReadOnlyList<StepDefinition> steps, Scope scope)
    {
        _steps = steps;
        _scope = scope;
        for (var i = 0; i < steps.Count; i++)
        {
            if (!_byName.TryGetValue(steps[i].Name, out var first) || (steps[i].Runs && !steps[first].Runs))
            {
                _byName[steps[i].Name] = i;
            }
        }
    }

    /// <summary>Returns, for each step, the steps that must end first. The steps of one level share one list.</summary>
    /// <param name="steps">The workflow's steps, filtered out or not.</param>
    /// <param name="clones">The names of the workflow's clone steps.</param>
    /// <param name="services">The names of the workflow's services.</param>
    /// <param name="scope">Receives the errors.</param>
    public static List<int>[] Of(
        IReadOnlyList<StepDefinition> steps,
        List<string> clones,
        List<string> services,
        Scope scope)
    {
        var order = new StepOrder(steps, scope);
        order.CheckNames(clones, services);
        if (scope.Request.IsLint && order.HasCycle(order.Needs(step => order.Written(step))))
        {
            return order.InSequence();
        }

        if (!scope.ReportsProblems || !steps.Any(step => step.Runs && step.DependsOn is not null))
        {
            return order.InSequence();
        }

        order.CheckRepeatedNames();
        var needs = order.Needs(step => step.Runs ? order.Running(step) : []);
        return order.HasCycle(needs) || scope.Dialect.RunsStepsAsGraph ? needs : order.InLevels(needs);
    }

    private void CheckNames(List<string> clones, List<string> services)
    {
        foreach (var step in _steps)
        {
            foreach (var dependency in step.DependsOn ?? [])
            {
                var name = dependency.Name;
                var isClone = name == "clone" || clones.Contains(name);
                if (dependency.IsOptional
                    || _byName.ContainsKey(name)
                    || (isClone && _scope.Dialect.RunsStepsAsGraph)
                    || (dependency.Target.IsSubstituted && _scope.Request.IsLint))
                {
                    continue;
                }

                // A suggestion compares against every name, so skip it for errors that will not be shown.
                var hint = isClone || services.Contains(name) ? "every step waits for the clone and the services anyway"
                    : _scope.Diagnostics.IsFull(Severity.Error) ? null
                    : Spelling.Suggest(name, _byName.Keys);
                var message = $"step {Quote(step.Name)} depends on {Quote(name)}, and there is no such step";
                _scope.Diagnostics.Error(dependency.Target.Span, message, hint);
            }
        }
    }

    private void CheckRepeatedNames()
    {
        for (var i = 0; i < _steps.Count && !_scope.Dialect.RenamesRepeatedSteps; i++)
        {
            if (_steps[i].Runs && _byName[_steps[i].Name] != i)
            {
                _scope.Diagnostics.Error(
                    _steps[i].Step.Source,
                    $"two steps are named {Quote(_steps[i].Name)}",
                    "with \"depends_on\" in use, every step needs a name of its own");
            }
        }
    }

    private List<int>[] Needs(Func<StepDefinition, List<int>> of) => [.. _steps.Select(of)];

    private List<int> Written(StepDefinition step) =>
        [.. (step.DependsOn ?? []).Select(one => _byName.GetValueOrDefault(one.Name, -1)).Where(index => index >= 0)];

    /// <summary>Returns the step's dependencies that are not filtered out.</summary>
    private List<int> Running(StepDefinition step)
    {
        var needs = new List<int>();
        var seen = new HashSet<int>();
        var pending = new List<DependsOn>(step.DependsOn ?? []);
        for (var next = 0; next < pending.Count; next++)
        {
            var dependency = pending[next];
            _scope.Budget.SpendNodes(1, dependency.Target.Span);
            if (!_byName.TryGetValue(dependency.Name, out var index)
                || (dependency.IsOptional && !_steps[index].Runs)
                || !seen.Add(index))
            {
                continue;
            }

            if (_steps[index].Runs)
            {
                needs.Add(index);
            }
            else if (_scope.Dialect.RunsStepsAsGraph)
            {
                pending.AddRange(_steps[index].DependsOn ?? []);
            }
            else if (_scope.Runs)
            {
                _scope.RejectForTrigger(
                    dependency.Target.Span,
                    $"step {Quote(step.Name)} depends on {Quote(dependency.Name)}, which is filtered out: "
                        + _steps[index].Step.Skip!.Reason,
                    $"to run without it, write {{name: {Quote(dependency.Name)}, optional: true}}");
            }
        }

        return needs;
    }

    private bool HasCycle(List<int>[] needs)
    {
        if (Graph.FindCycle(needs) is not { } cycle)
        {
            return false;
        }

        var first = _steps[cycle[0]];
        var at = first.DependsOn?.FirstOrDefault(one => one.Name == _steps[cycle[1]].Name)?.Target.Span;
        var names = string.Join(" -> ", cycle.Select(index => Quote(_steps[index].Name)));
        _scope.Diagnostics.Error(at ?? first.Step.Source, $"steps depend on each other in a cycle: {names}");
        return true;
    }

    private List<int>[] InSequence()
    {
        var after = new List<int>[_steps.Count];
        List<int> previous = [];
        List<int> current = [];
        for (var i = 0; i < _steps.Count; i++)
        {
            if (!_steps[i].Runs)
            {
                after[i] = [];
                continue;
            }

            if (current.Count > 0 && (_steps[i].Group.Length == 0 || _steps[i].Group != _steps[current[0]].Group))
            {
                (previous, current) = (current, []);
            }

            current.Add(i);
            after[i] = previous;
        }

        return after;
    }

    private List<int>[] InLevels(List<int>[] needs)
    {
        var levelOf = new int[_steps.Count];
        foreach (var step in Graph.Order(needs))
        {
            needs[step].ForEach(needed => levelOf[step] = Math.Max(levelOf[step], levelOf[needed] + 1));
        }

        // before[n] holds the steps of level n - 1.
        var before = new List<int>?[_steps.Count + 1];
        for (var i = 0; i < _steps.Count; i++)
        {
            if (_steps[i].Runs)
            {
                (before[levelOf[i] + 1] ??= []).Add(i);
            }
        }

        return [.. levelOf.Select(level => before[level] ??= [])];
    }
}
