using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Runs.Lifecycle;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>A user's approval or rejection of a pipeline's blocked workflows.</summary>
/// <param name="Reviewer">The user who decides.</param>
/// <param name="IsApproval">True to approve, false to decline.</param>
/// <param name="Workflow">One workflow's id; null for all blocked workflows that the user may review.</param>
internal sealed record Review(Caller Reviewer, bool IsApproval, long? Workflow)
{
    /// <summary>Lists the workflows that the caller, who has write access, may approve.</summary>
    public static async Task<PipelinePermissions> PermissionsAsync(
        DbConnection db,
        Caller caller,
        Repository repository,
        Pipeline pipeline)
    {
        var (_, plan, workflows) = await db.RowsOfAsync(pipeline);
        var reviewable = new List<long>();
        foreach (var workflow in workflows)
        {
            if (plan.Workflows[workflow.Position].Approval is { } approval
                && await MayReviewAsync(db, caller, repository, approval))
            {
                reviewable.Add(workflow.Id);
            }
        }

        return new PipelinePermissions(reviewable);
    }

    public async Task ApplyAsync(Transaction transaction, Repository repository, Pipeline pipeline)
    {
        var run = await PipelineRun.LockAsync(transaction, pipeline.Id);
        if (run is { State.IsHeld: true })
        {
            await ReviewPipelineAsync(transaction, repository, run);
            return;
        }

        var plan = await transaction.Db.OutlineAsync(pipeline);
        var waiting = (await transaction.Db.WorkflowsAsync(pipeline.Id))
            .FindAll(workflow => workflow.Status == RunState.Blocked && (Workflow ?? workflow.Id) == workflow.Id);
        if (run is null || waiting.Count == 0)
        {
            throw Errors.Invalid("nothing there waits for approval");
        }

        var answered = 0;
        foreach (var workflow in waiting)
        {
            if (await MayReviewAsync(transaction.Db, Reviewer, repository, plan.Workflows[workflow.Position].Approval!))
            {
                await AnswerAsync(transaction, run, workflow, $"{repository.FullName} #{pipeline.Number}");
                answered++;
            }
        }

        if (answered == 0)
        {
            var approvers = waiting
                .SelectMany(workflow => plan.Workflows[workflow.Position].Approval!.Approvers)
                .Distinct();
            throw Errors.Forbidden($"only {string.Join(", ", approvers)} may answer this");
        }
    }

    /// <summary>
    /// Lets later events of the pull request skip approval while its commit and target stay the same.
    /// </summary>
    public static Task RememberApprovalAsync(Transaction transaction, long repository, Commit commit) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO cleared_commits (repository_id, ref, branch, sha) VALUES (@repository, @Ref, @Branch, @Sha)
            ON CONFLICT (repository_id, ref, branch, sha) DO NOTHING
            """,
            new { repository, commit.Ref, commit.Branch, commit.Sha });

    private async Task ReviewPipelineAsync(Transaction transaction, Repository repository, PipelineRun run)
    {
        var pipeline = run.Row;
        var trigger = pipeline.ReadTrigger();
        await transaction.Db.ExecuteAsync(
            "UPDATE pipelines SET reviewed_by = @Name, reviewed = @Now WHERE id = @Id",
            new { Reviewer.Name, transaction.Now, pipeline.Id });
        var action = IsApproval ? "pipeline.approve" : "pipeline.decline";
        await transaction.AuditAsync(
            Reviewer.Name,
            action,
            $"{repository.FullName} #{pipeline.Number}",
            trigger.Commit.Sha);
        if (IsApproval && trigger.PullRequest is not null)
        {
            await RememberApprovalAsync(transaction, repository.Id, trigger.Commit);
        }

        await run.ApplyAsync(IsApproval
            ? new RunEvent.PipelineApproved()
            : new RunEvent.PipelineDeclined(Reviewer.Name));
    }

    private async Task AnswerAsync(Transaction transaction, PipelineRun run, WorkflowRow workflow, string subject)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE workflows SET reviewed_by = @Name, reviewed = @Now WHERE id = @Id;
            UPDATE pipelines SET reviewed_by = @Name, reviewed = @Now WHERE id = @PipelineId
            """,
            new { Reviewer.Name, transaction.Now, workflow.Id, workflow.PipelineId });
        await transaction.AuditAsync(
            Reviewer.Name,
            IsApproval ? "workflow.approve" : "workflow.decline",
            subject,
            workflow.Name);
        await run.ApplyAsync(IsApproval
            ? new RunEvent.Approved(workflow.Position)
            : new RunEvent.Declined(workflow.Position, Reviewer.Name));
    }

    /// <summary>
    /// An approver is a login, or <c>@group</c> for a group's members. The group's path is relative to the
    /// organisation, or absolute.
    /// </summary>
    private static async Task<bool> MayReviewAsync(
        DbConnection db,
        Caller reviewer,
        Repository repository,
        Approval approval)
    {
        foreach (var team in approval.Approvers.Where(name => name.StartsWith('@')).Select(name => name[1..]))
        {
            var group = await db.FindGroupAsync($"{repository.FullName.Split('/')[0]}/{team}")
                ?? await db.FindGroupAsync(team);
            var asMember = reviewer with { User = reviewer.User! with { IsAdmin = false } };
            if (group is not null && (await db.RoleInAsync(asMember, group) > Role.None
                || await db.IsForgeMemberAsync(reviewer.UserId, group)))
            {
                return true;
            }
        }

        return approval.Approvers.Count == 0
            || approval.Approvers.Contains(reviewer.Name, StringComparer.OrdinalIgnoreCase);
    }
}
