using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Documents;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Links workflows to their dependencies, and skips workflows whose dependencies do not run.</summary>
internal sealed class WorkflowGraph
{
    private readonly List<WorkflowDraft> _drafts;
    private readonly Dictionary<string, List<int>> _byName = [];
    private readonly Skip?[] _skips;

    private WorkflowGraph(List<WorkflowDraft> drafts)
    {
        _drafts = drafts;
        _skips = [.. drafts.Select(draft => draft.Workflow.Skip)];
        for (var id = 0; id < drafts.Count; id++)
        {
            foreach (var name in new[] { drafts[id].FileName, drafts[id].Workflow.Name }.Distinct())
            {
                _byName.TryAdd(name, []);
                _byName[name].Add(id);
            }
        }
    }

    /// <param name="drafts">Every combination of every file that could be read.</param>
    /// <param name="unread">
    /// The files that were invalid or not requested. Depending on them gives no "unknown name" warning.
    /// </param>
    /// <param name="request">What is being planned.</param>
    public static Plan Link(List<WorkflowDraft> drafts, IReadOnlySet<string> unread, PlanRequest request)
    {
        var graph = new WorkflowGraph(drafts);
        graph.WarnOfUnknownNames(unread);
        graph.DropOrphans(unread);

        var written = graph.WrittenNeeds();
        var needs = Enumerable.Range(0, drafts.Count).Select(id => graph.NeedsOf(id, written)).ToArray();
        if (request.IsLint || Graph.FindCycle(needs) is not null)
        {
            graph.RefuseCycle(written);
        }

        new DependencyWarnings(drafts, graph._byName).Report(written, unread);
        var getsArtifacts = new bool[drafts.Count];
        foreach (var id in Graph.Order(needs))
        {
            getsArtifacts[id] = request.ArtifactsFrom is not null
                || needs[id].Exists(one => getsArtifacts[one] || drafts[one].SaveArtifacts is not null);
        }

        var workflows = new List<Workflow>(drafts.Count);
        for (var id = 0; id < drafts.Count; id++)
        {
            var accepts = drafts[id].Accepts;
            var workflow = WorkflowAssembler.Assemble(drafts[id], graph._skips[id], getsArtifacts[id]);
            if (accepts == Outcomes.AnyFailure && needs[id].Count == 0)
            {
                workflow = workflow.SkippedFor(new Skip("any_failure: no dependency runs", drafts[id].AcceptsSource));
            }

            workflows.Add(workflow with { Needs = needs[id].ConvertAll(needed => new Dependency(needed, accepts)) });
        }

        return new Plan(workflows) { ArtifactsFrom = request.ArtifactsFrom };
    }

    private void WarnOfUnknownNames(IReadOnlySet<string> unread)
    {
        var hints = new Dictionary<string, string?>();
        foreach (var draft in _drafts)
        {
            foreach (var dependency in draft.DependsOn)
            {
                var name = dependency.Name;
                if (_byName.ContainsKey(name) || unread.Contains(name))
                {
                    continue;
                }

                // A suggestion compares against every name, so only as many are computed as can be shown.
                if (hints.Count < Limits.MaxDiagnostics && !hints.ContainsKey(name))
                {
                    hints[name] = Spelling.Suggest(Document.NameOf(name), _byName.Keys);
                }

                var effect = dependency.IsOptional ? "" : ", so this workflow never runs";
                var message = $"there is no workflow named {Quote(name)}{effect}";
                draft.Scope.Diagnostics.Warning(dependency.Target.Span, message, hints.GetValueOrDefault(name));
            }
        }
    }

    /// <summary>A name refers to all combinations of a matrix, and is satisfied if at least one of them runs.</summary>
    private void DropOrphans(IReadOnlySet<string> unread)
    {
        var running = _byName.ToDictionary(pair => pair.Key, pair => pair.Value.Count(id => _skips[id] is null));
        var dependants = Enumerable.Range(0, _drafts.Count)
            .SelectMany(id => _drafts[id].DependsOn.Select(dependency => new Edge(id, dependency)))
            .Where(edge => !edge.On.IsOptional && (running.ContainsKey(edge.On.Name) || !unread.Contains(edge.On.Name)))
            .ToLookup(edge => edge.On.Name);

        var gone = dependants.Select(group => group.Key).Where(name => running.GetValueOrDefault(name) == 0).ToList();
        for (var next = 0; next < gone.Count; next++)
        {
            var fate = running.ContainsKey(gone[next]) ? "does not run" : "does not exist";
            foreach (var (id, dependency) in dependants[gone[next]].Where(edge => _skips[edge.From] is null))
            {
                var reason = $"depends_on: the workflow {Quote(dependency.Name)} {fate}";
                _skips[id] = new Skip(reason, dependency.Target.Span);
                var names = new[] { _drafts[id].FileName, _drafts[id].Workflow.Name }.Distinct();
                gone.AddRange(names.Where(name => --running[name] == 0));
            }
        }
    }

    /// <summary>Returns the workflows in each <c>depends_on</c>, including those that do not run.</summary>
    private List<int>[] WrittenNeeds()
    {
        var needs = new List<int>[_drafts.Count];
        for (var id = 0; id < _drafts.Count; id++)
        {
            var needed = new SortedSet<int>();
            foreach (var dependency in _drafts[id].DependsOn)
            {
                var named = _byName.GetValueOrDefault(dependency.Name) ?? [];
                _drafts[id].Scope.Budget.SpendNodes(named.Count, dependency.Target.Span);
                needed.UnionWith(named);
            }

            needs[id] = [.. needed];
        }

        return needs;
    }

    /// <summary>
    /// Returns the running workflows that a workflow waits for, possibly through filtered-out workflows.
    /// </summary>
    private List<int> NeedsOf(int id, List<int>[] written)
    {
        var scope = _drafts[id].Scope;
        List<int> reached = _skips[id] is null ? [.. written[id]] : [];
        var seen = reached.ToHashSet();
        for (var next = 0; next < reached.Count && scope.Dialect.InheritsFilteredDependencies; next++)
        {
            if (_skips[reached[next]] is not null)
            {
                scope.Budget.SpendNodes(written[reached[next]].Count, _drafts[id].Workflow.Source);
                reached.AddRange(written[reached[next]].Where(seen.Add));
            }
        }

        return [.. reached.Where(needed => _skips[needed] is null).Order()];
    }

    private void RefuseCycle(List<int>[] needs)
    {
        if (Graph.FindCycle(needs) is not { } cycle)
        {
            return;
        }

        var first = _drafts[cycle[0]];
        var dependency = first.DependsOn.Find(one => _byName.GetValueOrDefault(one.Name)?.Contains(cycle[1]) == true)!;
        var names = string.Join(" -> ", cycle.Select(id => Quote(_drafts[id].Workflow.Name)));
        first.Scope.Diagnostics.Error(dependency.Target.Span, $"workflows depend on each other in a cycle: {names}");
    }

    private sealed record Edge(int From, DependsOn On);
}
