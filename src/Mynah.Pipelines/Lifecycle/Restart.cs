using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

public static class Restart
{
    /// <summary>
    /// The workflows that a restart of only the failed ones takes over. A workflow is kept if its result can be
    /// reused, and nothing that it depends on runs again.
    /// </summary>
    public static IEnumerable<int> Kept(Plan plan, IReadOnlySet<int> reusable) => reusable.Order().Where(id =>
        Ancestry.OfWorkflow(plan, id).All(other => reusable.Contains(other) || plan.Workflows[other].Skip is not null));
}
