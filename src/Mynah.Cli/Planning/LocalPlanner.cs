using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;

namespace Mynah.Cli.Planning;

internal static class LocalPlanner
{
    /// <summary>Plans the pipeline and prints the warnings. Throws with all diagnostics if there is an error.</summary>
    public static Plan Make(Project project, PlanRequest request)
    {
        var result = Planner.Plan(request);
        var diagnostics = result.Diagnostics.Select(project.Relocate).ToList();
        if (result.Plan is null)
        {
            throw new InputException(diagnostics);
        }

        Messages.Show(diagnostics);
        return result.Plan;
    }
}
