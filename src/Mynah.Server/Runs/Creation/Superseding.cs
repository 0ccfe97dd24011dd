using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Creation;

/// <summary>Finds the unfinished pipelines that a newer one of the same ref and event cancels, if enabled.</summary>
internal static class Superseding
{
    /// <summary>Returns the pipelines that <paramref name="plan"/> would replace.</summary>
    public static async Task<List<Pipeline>> SupersededByAsync(
        DbConnection db,
        PipelineRequest request,
        Plan? plan)
    {
        // A restart may build an old commit, and an invalid config replaces nothing. A workflow that pushes to its own
        // branch must not cancel itself.
        var kind = request.Event.Name();
        if (request is not { Parent: null, Chain: null }
            || plan is not { TakesTurns: false }
            || !request.Repository.CancellingEvents.Contains(kind))
        {
            return [];
        }

        return
        [
            .. await db.QueryAsync<Pipeline>(
                """
                SELECT * FROM pipelines
                WHERE repository_id = @Id AND ref = @Ref AND event = @kind AND finished IS NULL
                """,
                new { request.Repository.Id, request.Commit.Ref, kind }),
        ];
    }

    /// <summary>
    /// Adds the changed files of the superseded pushes, which would otherwise go untested. A pull request's list
    /// already covers all its commits.
    /// </summary>
    public static Trigger WithChangesOf(this Trigger trigger, List<Pipeline> superseded)
    {
        if (trigger.Event != EventKind.Push || superseded.Count == 0)
        {
            return trigger;
        }

        List<Trigger> pushes = [trigger, .. superseded.Select(pipeline => pipeline.ReadTrigger())];
        return trigger with
        {
            ChangedFiles = [.. pushes.SelectMany(push => push.ChangedFiles).Distinct()],
            HasUnlistedChanges = pushes.Exists(push => push.HasUnlistedChanges || push.ChangedFiles.Count == 0),
        };
    }
}
