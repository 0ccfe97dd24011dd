using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Triggers.Manual;

namespace Mynah.Server.Triggers.Cron;

internal static class CronRoutes
{
    private const string Many = "/api/repos/{repo_id:long}/cron";
    private const string One = Many + "/{cron}";
    private const int MaxJobs = 100;

    public static void Map(IEndpointRouteBuilder routes)
    {
        var writers = routes.MapGroup("").Allow(Audience.RepositoryWriters);
        writers.MapGet(Many, ListAsync);
        writers.MapPost(Many, CreateAsync);
        writers.MapGet(One, (CronJob job) => job.ToInfo());
        writers.MapPost(One, RunAsync);
        writers.MapPatch(One, ChangeAsync);
        writers.MapDelete(One, DeleteAsync);
    }

    private static async Task<List<CronInfo>> ListAsync(Repository repository, Page page, Database database) =>
        [.. (await database.ReadAsync(db => CronQueries.CronJobsAsync(db, repository.Id, page))).Select(job =>
            job.ToInfo())];

    private static async Task<CronInfo> CreateAsync(
        Repository repository,
        Caller caller,
        CronChange change,
        CronRequests requests,
        Database database,
        CancellationToken cancel)
    {
        var blank = new CronJob
        {
            RepositoryId = repository.Id,
            CreatorId = caller.User!.Id,
            TimeZone = "UTC",
            IsEnabled = true,
            VariablesJson = "{}",
            Created = database.Now,
        };
        var job = change.Apply(blank, database.Now);
        if (job.Branch.Length > 0)
        {
            await requests.ForAsync(repository, job, cancel);
        }

        return await database.WriteAsync(async transaction =>
        {
            var count = await transaction.Db.ExecuteScalarAsync<long>(
                "SELECT COUNT(*) FROM cron_jobs WHERE repository_id = @Id",
                new { repository.Id });
            if (count >= MaxJobs)
            {
                throw Errors.Invalid($"a repository may have {MaxJobs} cron jobs, and this one has");
            }

            await transaction.AuditAsync(caller.Name, "cron.create", Subject(repository, job), job.Schedule);
            return (await CronQueries.AddCronJobAsync(transaction, job)).ToInfo();
        });
    }

    private static async Task<CronInfo> ChangeAsync(
        Repository repository,
        Caller caller,
        CronJob job,
        CronChange change,
        CronRequests requests,
        Database database,
        CancellationToken cancel)
    {
        // A job whose branch is gone can still be disabled, or changed in other ways.
        if (change.Apply(job, database.Now) is { Branch.Length: > 0 } wanted && wanted.Branch != job.Branch)
        {
            await requests.ForAsync(repository, wanted, cancel);
        }

        return await database.WriteAsync(async transaction =>
        {
            // Reread the job under a lock: writing back a tick that has fired meanwhile would fire it twice.
            var current = await transaction.Db.QuerySingleOrDefaultAsync<CronJob>(
                "UPDATE cron_jobs SET creator_id = @user WHERE id = @Id RETURNING *",
                new { job.Id, user = caller.User!.Id })
                ?? throw Errors.NotFound("such cron job");
            var changed = await CronQueries.UpdateCronJobAsync(transaction, change.Apply(current, transaction.Now));
            var detail = changed.IsEnabled ? changed.Schedule : "disabled";
            await transaction.AuditAsync(caller.Name, "cron.update", Subject(repository, changed), detail);
            return changed.ToInfo();
        });
    }

    /// <summary>Runs the job now, even if it is disabled. The job's schedule does not change.</summary>
    private static async Task<Results<Ok<PipelineInfo>, NoContent>> RunAsync(
        HttpContext context,
        Repository repository,
        Caller caller,
        CronJob job,
        CronRequests requests,
        ManualRunRoutes actions,
        Database database)
    {
        var request = await requests.ForAsync(repository, job, context.RequestAborted);
        var reply = await actions.CreateAsync(context, request with { Sender = caller.Name });
        if (reply.Result is Ok<PipelineInfo> { Value: { } pipeline })
        {
            await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                "UPDATE cron_jobs SET last_run = @Now, last_pipeline = @Number, last_error = NULL WHERE id = @Id",
                new { job.Id, pipeline.Number, transaction.Now }));
        }

        return reply;
    }

    private static async Task<NoContent> DeleteAsync(
        Repository repository,
        Caller caller,
        CronJob job,
        Database database)
    {
        await database.WriteAsync(async transaction =>
        {
            await transaction.Db.ExecuteAsync("DELETE FROM cron_jobs WHERE id = @Id", new { job.Id });
            await transaction.AuditAsync(caller.Name, "cron.delete", Subject(repository, job));
        });
        return TypedResults.NoContent();
    }

    private static string Subject(Repository repository, CronJob job) => $"{repository.FullName} {job.Name}";
}

internal sealed partial record CronJob
{
    /// <summary>Binds the job that <c>{cron}</c> names, in the route's repository.</summary>
    public static async ValueTask<CronJob> BindAsync(HttpContext context)
    {
        var repository = await Repository.BindAsync(context);
        if (!long.TryParse((string?)context.Request.RouteValues["cron"], CultureInfo.InvariantCulture, out var id))
        {
            throw Errors.Invalid("a cron job is named by its id");
        }

        var database = context.RequestServices.GetRequiredService<Database>();
        return await database.ReadAsync(db => CronQueries.FindCronJobAsync(db, repository.Id, id))
            ?? throw Errors.NotFound("such cron job");
    }
}
