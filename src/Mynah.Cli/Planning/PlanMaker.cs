using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;

namespace Mynah.Cli.Planning;

internal static class PlanMaker
{
    /// <summary>Shows the warnings, or refuses with all the problems.</summary>
    public static Plan Make(Project project, PlanRequest request)
    {
        var result = Planner.Plan(request);
        var diagnostics = result.Diagnostics.Select(project.Relocate).ToList();
        if (result.Plan is null)
        {
            throw new RefusalException(diagnostics);
        }

        Messages.Show(diagnostics);
        return result.Plan;
    }
}
