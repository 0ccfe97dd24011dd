using Mynah.Pipelines.Plans;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Queue;

/// <summary>Builds the API's view of the queue. An instance serves one request.</summary>
internal sealed class QueueViews(DbConnection db)
{
    private const int MaxTasks = 1000;

    public async Task<QueueInfo> InfoAsync()
    {
        var open = (await db.QueryAsync<WorkflowRow>(
            """
            SELECT workflows.* FROM pipelines JOIN workflows ON pipeline_id = pipelines.id
            WHERE pipelines.finished IS NULL AND workflows.status IN ('pending', 'running') ORDER BY workflows.id
            """)).ToList();
        var pending = open.FindAll(workflow => workflow is { LeaseHash: null, Queued: not null });
        var waiting = open.FindAll(workflow => workflow is { LeaseHash: null, Queued: null });
        var running = open.FindAll(workflow => workflow.LeaseHash is not null);
        var loads = await db.LoadsAsync();
        var room = (await db.ConnectedAgentsAsync())
            .Where(agent => agent.TakesWork)
            .Sum(agent => Math.Max(agent.ReadFacts()!.Capacity - loads.GetValueOrDefault(agent.Id), 0));
        return new QueueInfo(
            await TasksAsync(pending),
            await TasksAsync(waiting),
            await TasksAsync(running),
            new QueueStats(room, pending.Count, waiting.Count, running.Count),
            await db.IsQueuePausedAsync());
    }

    public async Task<List<QueueTask>> TasksAsync(List<WorkflowRow> workflows)
    {
        var tasks = new List<QueueTask>();
        var waits = new WaitReasons(db);
        foreach (var group in workflows.Take(MaxTasks).GroupBy(workflow => workflow.PipelineId))
        {
            // The pipeline may have been deleted just now.
            if (await db.FindPipelineAsync(group.Key) is not { } pipeline)
            {
                continue;
            }

            var rows = await db.RowsOfAsync(pipeline);
            foreach (var workflow in group)
            {
                var agent = workflow.AgentId is { } id ? await db.FindAgentAsync(id) : null;
                tasks.Add(ToTask(rows, workflow, agent, await waits.ExplainAsync(rows, workflow)));
            }
        }

        return tasks;
    }

    /// <summary>Lists the pending and running pipelines, oldest first.</summary>
    public async Task<List<FeedEntry>> PipelinesAsync()
    {
        var entries = new List<FeedEntry>();
        var pipelines = await db.QueryAsync<Pipeline>(
            """
            SELECT * FROM pipelines WHERE finished IS NULL AND status IN ('pending', 'running') ORDER BY id LIMIT @most
            """,
            new { most = MaxTasks });
        foreach (var pipeline in pipelines)
        {
            var fullName = await db.ExecuteScalarAsync<string?>(
                "SELECT full_name FROM repositories WHERE id = @RepositoryId",
                new { pipeline.RepositoryId });
            entries.Add(pipeline.ToInfo().ToFeedEntry(pipeline.RepositoryId, fullName ?? ""));
        }

        return entries;
    }

    private static QueueTask ToTask(PipelineRows rows, WorkflowRow workflow, AgentRow? agent, string? reason)
    {
        var needs = rows.Plan.Workflows[workflow.Position].Needs;
        var needed = needs.Select(need => rows.Workflows[need.Workflow]).DistinctBy(row => row.Id).ToList();
        return new QueueTask
        {
            Id = $"{workflow.Id}",
            Pid = workflow.Pid,
            Name = workflow.Name,
            Labels = workflow.ReadRequirements().Labels
                .ToDictionary(label => label.Key, label => string.Join('|', label.Value)),
            Dependencies = needed.ConvertAll(row => $"{row.Id}"),
            RunOn =
            [
                .. new[] { Outcomes.Success, Outcomes.Failure }
                    .Where(outcome => needs.Any(need => need.Accepts.HasFlag(outcome)))
                    .Select(outcome => outcome.ToString().ToLowerInvariant()),
            ],
            DepStatus = needed.ToDictionary(row => $"{row.Id}", row => row.Status),
            AgentId = agent?.Id ?? 0,
            AgentName = agent?.Name ?? "",
            PipelineId = workflow.PipelineId,
            PipelineNumber = rows.Pipeline.Number,
            RepoId = workflow.RepositoryId,
            ConcurrencyLimit = workflow.ConcurrencyLimit,
            ConcurrencyGroup = workflow.ConcurrencyGroup ?? "",
            Created = rows.Pipeline.Created / 1000,
            Reason = reason,
        };
    }
}
