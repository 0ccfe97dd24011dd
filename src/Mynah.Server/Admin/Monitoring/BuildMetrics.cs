using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Admin.Monitoring;

/// <summary>
/// Counts the pipelines that have ended since the server started. The counts are read from the database at each scrape,
/// so they add no work to builds.
/// </summary>
internal sealed class BuildMetrics(Database database) : IDisposable
{
    // A pipeline's end time is set before the commit, so each scrape overlaps the previous one.
    private const long OverlapMilliseconds = 60_000;

    private readonly SemaphoreSlim _lock = new(1);
    private readonly DurationSeries _pipelines = new();
    private readonly DurationSeries _times = new();
    private readonly DurationSeries _steps = new();
    private readonly DurationSeries _failures = new();
    private readonly HashSet<(long Id, long Finished)> _counted = [];
    private long _since = database.Now;

    public async Task WriteAsync(Exposition text, CancellationToken cancel)
    {
        await _lock.WaitAsync(cancel);
        try
        {
            var now = database.Now;
            await database.ReadAsync(db => CatchUpAsync(db, cancel));
            _since = Math.Max(_since, now - OverlapMilliseconds);
            _counted.RemoveWhere(pipeline => pipeline.Finished < _since);

            _pipelines.WriteCounts(text, "woodpecker_pipeline_count", Exposition.Untyped, "Pipelines that ended.");
            _times.WriteLast(text, "woodpecker_pipeline_time", "Seconds that the last pipeline or workflow took.");
            _failures.WriteCounts(text, "woodpecker_step_failures_total", Exposition.Counter, "Steps that failed.");
            _steps.WriteHistogram(text, "woodpecker_step_duration_seconds", "How long steps took.");
        }
        finally
        {
            _lock.Release();
        }
    }

    public void Dispose() => _lock.Dispose();

    private static double Seconds(long? started, long? finished) => Math.Max(finished - started ?? 0, 0) / 1000.0;

    private async Task<bool> CatchUpAsync(DbConnection db, CancellationToken cancel)
    {
        var ended = await db.QueryAsync<EndedPipeline>(
            """
            SELECT pipelines.id, full_name, branch, status, started, finished
            FROM pipelines JOIN repositories ON repositories.id = repository_id
            WHERE finished >= @since ORDER BY finished
            """,
            new { since = _since });
        foreach (var pipeline in ended.Where(pipeline => !_counted.Contains((pipeline.Id, pipeline.Finished))))
        {
            cancel.ThrowIfCancellationRequested();
            Count(pipeline, await db.WorkflowsAsync(pipeline.Id), await db.StepsOfPipelineAsync(pipeline.Id));
            _counted.Add((pipeline.Id, pipeline.Finished));
        }

        return true;
    }

    private void Count(EndedPipeline pipeline, List<WorkflowRow> workflows, IEnumerable<StepRow> steps)
    {
        string Labels(string status, string part) => Exposition.Labels(
            ("repo", pipeline.FullName),
            ("branch", pipeline.Branch),
            ("status", status),
            ("pipeline", part));

        // The workflows that a restart kept were counted when they ran.
        var ran = workflows.Where(workflow => workflow is { Started: not null, KeptFrom: null })
            .ToDictionary(workflow => workflow.Id);
        foreach (var workflow in ran.Values)
        {
            _times.Add(Labels(workflow.Status.Name(), workflow.Name), Seconds(workflow.Started, workflow.Finished));
        }

        _pipelines.Add(Labels(pipeline.Status, "total"), 0);
        _times.Add(Labels(pipeline.Status, "total"), Seconds(pipeline.Started, pipeline.Finished));
        foreach (var step in steps.Where(step => step.Started is not null && ran.ContainsKey(step.WorkflowId)))
        {
            var labels = Exposition.Labels(
                ("repo", pipeline.FullName),
                ("workflow", ran[step.WorkflowId].Name),
                ("step", step.Name),
                ("type", step.Kind));
            _steps.Add(labels, Seconds(step.Started, step.Finished));
            if (step.Status is RunState.Failure or RunState.Error)
            {
                _failures.Add(labels, 0);
            }
        }
    }

    internal sealed record EndedPipeline(
        long Id,
        string FullName,
        string Branch,
        string Status,
        long? Started,
        long Finished);
}
