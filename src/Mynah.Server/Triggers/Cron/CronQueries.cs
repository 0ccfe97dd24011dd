namespace Mynah.Server.Triggers.Cron;

internal static class CronQueries
{
    public static Task<CronJob?> FindCronJobAsync(DbConnection db, long repository, long id) =>
        db.QuerySingleOrDefaultAsync<CronJob>(
            "SELECT * FROM cron_jobs WHERE id = @id AND repository_id = @repository",
            new { id, repository });

    public static Task<IEnumerable<CronJob>> CronJobsAsync(DbConnection db, long repository, Page page) =>
        db.QueryAsync<CronJob>(
            "SELECT * FROM cron_jobs WHERE repository_id = @repository ORDER BY name LIMIT @Limit OFFSET @Offset",
            new { repository, page.Limit, page.Offset });

    public static Task<CronJob> AddCronJobAsync(Transaction transaction, CronJob job)
    {
        transaction.Notify(Topic.Schedule);
        return transaction.Db.QuerySingleAsync<CronJob>(
            """
            INSERT INTO cron_jobs (
              repository_id, creator_id, name, schedule, time_zone, branch, is_enabled, variables_json, created,
              next_run)
            VALUES (
              @RepositoryId, @CreatorId, @Name, @Schedule, @TimeZone, @Branch, @IsEnabled, @VariablesJson, @Created,
              @NextRun)
            RETURNING *
            """,
            job);
    }

    public static Task<CronJob> UpdateCronJobAsync(Transaction transaction, CronJob job)
    {
        transaction.Notify(Topic.Schedule);
        return transaction.Db.QuerySingleAsync<CronJob>(
            """
            UPDATE cron_jobs SET creator_id = @CreatorId, name = @Name, schedule = @Schedule, time_zone = @TimeZone,
              branch = @Branch, is_enabled = @IsEnabled, variables_json = @VariablesJson, next_run = @NextRun
            WHERE id = @Id RETURNING *
            """,
            job);
    }

    /// <summary>
    /// Returns false if another server has taken the job's tick, or the job has been rescheduled or deleted.
    /// </summary>
    public static async Task<bool> ClaimTickAsync(Transaction transaction, CronJob job, long? next, string? error)
    {
        var claimed = await transaction.Db.ExecuteAsync(
            """
            UPDATE cron_jobs SET next_run = @next, last_run = @Now, last_pipeline = NULL, last_error = @error
            WHERE id = @Id AND next_run = @NextRun
            """,
            new { job.Id, job.NextRun, next, error, transaction.Now });
        return claimed == 1;
    }
}
