using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <param name="Status">A detached step counts as a success from the moment it is ready.</param>
/// <param name="SawFailure">Whether something before it had failed when its turn came.</param>
public readonly record struct StepProgress(Status Status, bool SawFailure = false);

/// <summary>A step's turn has come: it starts, unless there is a reason to skip it.</summary>
public sealed record StepDecision(int Step, bool SeesFailure, Skip? Skip);

/// <summary>Decides which steps of a workflow go next. Apply the answer and ask again until it is empty.</summary>
public static class StepScheduler
{
    public static IReadOnlyList<StepDecision> Next(IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress) =>
    [
        .. Pending(progress)
            .Where(id => steps[id].After.All(earlier => progress[earlier].Status.HasEnded()))
            .Select(id => Judge(id, steps, progress)),
    ];

    /// <summary>The steps that will start next if all that are running succeed, and so are worth preparing.</summary>
    public static IReadOnlyList<int> Upcoming(IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress) =>
    [
        .. Pending(progress)
            .Where(id => steps[id].After.All(earlier => progress[earlier].Status != Status.Pending))
            .Where(id => Judge(id, steps, progress).Skip is null),
    ];

    public static bool HasFailed(IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress) =>
        steps.Where((step, id) => Fails(step, progress[id])).Any();

    private static IEnumerable<int> Pending(IReadOnlyList<StepProgress> progress) =>
        Enumerable.Range(0, progress.Count).Where(id => progress[id].Status == Status.Pending);

    private static StepDecision Judge(int id, IReadOnlyList<Step> steps, IReadOnlyList<StepProgress> progress)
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
