using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Admin.Monitoring;

/// <summary>
/// The gauges that are read at each scrape. Where Woodpecker's names say "steps", they count workflows.
/// </summary>
internal sealed class ServerMetrics(Database database)
{
    private readonly long _started = database.Now;

    public async Task WriteAsync(Exposition text)
    {
        const string Gauge = Exposition.Gauge;
        const string Untyped = Exposition.Untyped;

        var counts = await database.ReadAsync(CountAsync);
        var room = await database.ReadAsync(RoomAsync);
        text.Add("woodpecker_pending_steps", Gauge, "Workflows that wait for an agent.", counts.Pending);
        text.Add("woodpecker_waiting_steps", Gauge, "Workflows that wait for other workflows.", counts.Waiting);
        text.Add("woodpecker_running_steps", Gauge, "Workflows that agents hold.", counts.Running);
        text.Add("woodpecker_worker_count", Untyped, "How many more workflows the agents have room for.", room);
        text.Add("woodpecker_pipeline_total_count", Untyped, "Pipelines that are stored.", counts.Pipelines);
        text.Add("woodpecker_repo_count", Untyped, "Repositories that are switched on.", counts.Repositories);
        text.Add("woodpecker_user_count", Untyped, "Users.", counts.Users);
        text.Add("process_start_time_seconds", Gauge, "When the server started, since 1970.", _started / 1000);
        text.Add("process_resident_memory_bytes", Gauge, "The server's resident memory.", Environment.WorkingSet);
        text.Add(
            "process_cpu_seconds_total",
            Exposition.Counter,
            "The processor time that the server has used.",
            Environment.CpuUsage.TotalTime.TotalSeconds);
    }

    private static Task<Counts> CountAsync(DbConnection db) => db.QuerySingleAsync<Counts>(
        """
        SELECT
          (SELECT COUNT(*) FROM workflows WHERE status = 'pending' AND queued IS NOT NULL AND lease_hash IS NULL)
            AS pending,
          (SELECT COUNT(*) FROM workflows WHERE status = 'pending' AND queued IS NULL
            AND pipeline_id IN (SELECT id FROM pipelines WHERE finished IS NULL)) AS waiting,
          (SELECT COUNT(*) FROM workflows WHERE lease_hash IS NOT NULL) AS running,
          (SELECT CAST(COALESCE(SUM(last_number - discarded_pipelines), 0) AS BIGINT) FROM repositories) AS pipelines,
          (SELECT COUNT(*) FROM repositories WHERE is_active AND source <> 'direct') AS repositories,
          (SELECT COUNT(*) FROM users) AS users
        """);

    private static async Task<long> RoomAsync(DbConnection db)
    {
        var loads = await db.LoadsAsync();
        return (await db.ConnectedAgentsAsync())
            .Where(agent => agent.TakesWork)
            .Sum(agent => Math.Max((long)agent.ReadFacts()!.Capacity - loads.GetValueOrDefault(agent.Id), 0));
    }

    internal sealed record Counts(
        long Pending,
        long Waiting,
        long Running,
        long Pipelines,
        long Repositories,
        long Users);
}
