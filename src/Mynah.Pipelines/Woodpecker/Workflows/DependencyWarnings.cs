using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Warns of dependencies between workflows that are valid, but rarely do what their author meant.</summary>
/// <param name="drafts">Every combination of every file.</param>
/// <param name="byName">The positions in <paramref name="drafts"/> of the workflows with each name.</param>
internal sealed class DependencyWarnings(List<WorkflowDraft> drafts, Dictionary<string, List<int>> byName)
{
    /// <param name="needs">The workflows in each <c>depends_on</c>, including those that do not run.</param>
    /// <param name="unread">The files that were invalid or not requested.</param>
    public void Report(List<int>[] needs, IReadOnlySet<string> unread)
    {
        // All matrix combinations of a file would give the same warnings.
        foreach (var (id, draft) in drafts.Index().DistinctBy(one => one.Item.FileName))
        {
            WarnOfMissedFailures(draft, needs[id].Count);
            WarnOfUnreadFiles(draft, unread);
            if (draft.Accepts == Outcomes.Success && !draft.Scope.Dialect.InheritsFilteredDependencies)
            {
                WarnOfLostDependencies(draft);
            }
        }
    }

    private static void WarnOfMissedFailures(WorkflowDraft draft, int dependencies)
    {
        if (draft.Accepts == (Outcomes.Failure | Outcomes.Skipped) && dependencies > 1)
        {
            draft.Scope.Diagnostics.Warning(
                draft.AcceptsSource,
                $"\"failure\" runs this workflow only if none of its {dependencies} dependencies succeeded",
                "use \"any_failure\" to run it when at least one failed");
        }
        else if (draft is { Accepts: Outcomes.AnyFailure, DependsOn: [] })
        {
            draft.Scope.Diagnostics.Warning(
                draft.AcceptsSource,
                "this workflow never runs, because \"any_failure\" needs dependencies",
                "name the workflows to watch under \"depends_on\"");
        }
    }

    private void WarnOfUnreadFiles(WorkflowDraft draft, IReadOnlySet<string> unread)
    {
        var scope = draft.Scope;
        if (scope.Request.IsLint || scope.Diagnostics.HasErrors || draft.Workflow.Skip is not null)
        {
            return;
        }

        foreach (var dependency in draft.DependsOn.Where(one => unread.Contains(one.Name) && !Exists(one)))
        {
            scope.Diagnostics.Warning(
                dependency.Target.Span,
                $"{Quote(dependency.Name)} is not among the given files, so its artifacts, if any, are missing",
                $"to run it first, pass --workflow {Quote(draft.Workflow.Name)} --with-deps in place of the file");
        }
    }

    /// <summary>
    /// Example: in the chain lint, tests, deploy, if the optional tests are filtered out, deploy does not wait for
    /// lint.
    /// </summary>
    private void WarnOfLostDependencies(WorkflowDraft draft)
    {
        var optional = draft.DependsOn.FindAll(dependency => dependency.IsOptional);
        if (optional.Count == 0)
        {
            return;
        }

        var certain = Reach(draft.DependsOn, through: dependency => !dependency.IsOptional).Select(IdOf).ToHashSet();
        foreach (var dependency in optional)
        {
            var lost = DependenciesOf(dependency).Find(behind => !certain.Contains(IdOf(behind)));
            if (lost is not null)
            {
                var (filtered, missed) = (Quote(dependency.Name), Quote(lost.Name));
                draft.Scope.Diagnostics.Warning(
                    dependency.Target.Span,
                    $"when {filtered} is filtered out, this workflow does not wait for {missed}, and runs if it fails",
                    $"add {missed} to \"depends_on\"");
            }
        }
    }

    private int IdOf(DependsOn dependency) => byName[dependency.Name][0];

    private bool Exists(DependsOn dependency) => byName.ContainsKey(dependency.Name);

    private List<DependsOn> DependenciesOf(DependsOn dependency)
    {
        if (!Exists(dependency))
        {
            return [];
        }

        var draft = drafts[IdOf(dependency)];
        draft.Scope.Budget.SpendNodes(draft.DependsOn.Count, dependency.Target.Span);
        return draft.DependsOn.FindAll(Exists);
    }

    /// <summary>
    /// Returns the existing dependencies, recursing into those for which <paramref name="through"/> is true.
    /// </summary>
    private List<DependsOn> Reach(List<DependsOn> start, Predicate<DependsOn> through)
    {
        var reached = start.FindAll(Exists);
        var visited = new HashSet<string>();
        for (var next = 0; next < reached.Count; next++)
        {
            if (through(reached[next]) && visited.Add(reached[next].Name))
            {
                reached.AddRange(DependenciesOf(reached[next]));
            }
        }

        return reached;
    }
}
