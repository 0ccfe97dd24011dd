using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <param name="Status">A detached step counts as a success from the moment it is ready.</param>
/// <param name="SawFailure">Whether an earlier step had failed when this step was scheduled.</param>
public readonly record struct StepProgress(Status Status, bool SawFailure = false);

/// <summary>A step whose dependencies have ended. It starts unless <paramref name="Skip"/> is set.</summary>
public sealed record StepDecision(int Step, bool SeesFailure, Skip? Skip);

/// <summary>
/// Decides which steps of a workflow run next. Apply the decisions and call again until there are none.
/// </summary>
public static class StepScheduler
{
    public static IReadOnlyList<StepDecision> Next(IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress) =>
    [
        .. Pending(progress)
            .Where(id => steps[id].After.All(earlier => progress[earlier].Status.HasEnded()))
            .Select(id => Decide(id, steps, progress)),
    ];

    /// <summary>Returns the steps that start next if all running steps succeed, and so are worth preparing.</summary>
    public static IReadOnlyList<int> Upcoming(IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress) =>
    [
        .. Pending(progress)
            .Where(id => steps[id].After.All(earlier => progress[earlier].Status != Status.Pending))
            .Where(id => Decide(id, steps, progress).Skip is null),
    ];

    public static bool HasFailed(IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress) =>
        steps.Where((step, id) => Fails(step, progress[id])).Any();

    private static IEnumerable<int> Pending(IReadOnlyList<StepProgress> progress) =>
        Enumerable.Range(0, progress.Count).Where(id => progress[id].Status == Status.Pending);

    private static StepDecision Decide(int id, IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress)
    {
        var step = steps[id];
        var seesFailure = step.After.Any(
            earlier => progress[earlier].SawFailure || Fails(steps[earlier], progress[earlier]));

        if (step.Skip is not null || step.RunsOn.HasFlag(seesFailure ? Outcomes.Failure : Outcomes.Success))
        {
            return new StepDecision(id, seesFailure, step.Skip);
        }

        var reason = seesFailure ? "an earlier step failed" : "it runs only after a failure";
        return new StepDecision(id, seesFailure, new Skip(reason));
    }

    private static bool Fails(Step step, StepProgress progress) =>
        progress.Status == Status.Failure && step.OnFailure != FailurePolicy.Ignore;
}
