using System.Security.Cryptography;
using Microsoft.AspNetCore.Mvc;
using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Lifecycle;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>The routes that show, cancel and review pipelines.</summary>
internal static class PipelineRoutes
{
    public const string Many = "/api/repos/{repo_id:long}/pipelines";
    public const string One = Many + "/{pipeline_number}";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Many, ListAsync).Allow(Audience.RepositoryReaders);
        routes.MapGet(One, GetAsync).Allow(Audience.RepositoryReaders);
        routes.MapGet(One + "/config", ConfigsAsync).Allow(Audience.RepositoryReaders);
        routes.MapGet(One + "/reports", (Pipeline pipeline, Database database) =>
            database.ReadAsync(db => ReportQueries.ReportsAsync(db, pipeline.Id))).Allow(Audience.RepositoryReaders);

        var one = routes.MapGroup(One).Allow(Audience.RepositoryWriters);
        one.MapPost("/cancel", CancelAsync);
        one.MapGet("/permissions", (Repository repository, Caller caller, Pipeline pipeline, Database database) =>
            database.ReadAsync(db => Review.PermissionsAsync(db, caller, repository, pipeline)));
        one.MapPost(
            "/approve",
            (Repository repository, Caller caller, Pipeline pipeline, long? workflow, Database database) =>
                ReviewAsync(repository, pipeline, new Review(caller, IsApproval: true, workflow), database));
        one.MapPost(
            "/decline",
            (Repository repository, Caller caller, Pipeline pipeline, long? workflow, Database database) =>
                ReviewAsync(repository, pipeline, new Review(caller, IsApproval: false, workflow), database));
    }

    private static async Task<NoContent> CancelAsync(Caller caller, Pipeline pipeline, Database database)
    {
        var cancelled = new RunEvent.Cancelled(new CancelCause(User: caller.Name));
        return await database.WriteAsync(transaction => PipelineRun.ApplyAsync(transaction, pipeline.Id, cancelled))
            ? TypedResults.NoContent()
            : throw Errors.Invalid("the pipeline has ended already");
    }

    private static async Task<PipelineInfo> ReviewAsync(
        Repository repository,
        Pipeline pipeline,
        Review review,
        Database database)
    {
        await database.WriteAsync(transaction => review.ApplyAsync(transaction, repository, pipeline));
        return await database.ReadAsync(async db => await db.DetailAsync((await db.FindPipelineAsync(pipeline.Id))!));
    }

    private static async Task<List<PipelineInfo>> ListAsync(
        Repository repository,
        Page page,
        [AsParameters] PipelineFilter filter,
        Database database)
    {
        var search = new PipelineSearch(repository.Id)
        {
            Branch = filter.Branch ?? "",
            Status = filter.Status ?? "",
            Author = filter.Author ?? "",
            Events = filter.Event is [_, ..] names
                ? [.. names.Split(',').Select(EventKinds.Parse).OfType<EventKind>()]
                : null,
            RefPart = filter.Ref ?? "",
            After = Time(filter.After, "after") ?? long.MinValue,
            Before = Time(filter.Before, "before") ?? long.MaxValue,
        };
        var pipelines = await database.ReadAsync(db => search.FindAsync(db, page));
        return [.. pipelines.Select(pipeline => pipeline.ToInfo())];
    }

    private static Task<PipelineInfo> GetAsync(Pipeline pipeline, Database database) =>
        database.ReadAsync(db => db.DetailAsync(pipeline));

    private static async Task<List<ConfigInfo>> ConfigsAsync(Pipeline pipeline, Database database) =>
    [
        .. (await database.ReadAsync(db => db.QueryAsync<ConfigRow>(
            "SELECT name, data FROM pipeline_configs WHERE pipeline_id = @Id ORDER BY name",
            new { pipeline.Id })))
            .Select(config => new ConfigInfo(
                Convert.ToHexStringLower(SHA256.HashData(config.Data)),
                config.Name,
                config.Data)),
    ];

    private static long? Time(string? text, string name)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        // The plus sign of a UTC offset arrives as a space unless the client escaped it.
        var spelled = text.Replace(' ', '+');
        var culture = CultureInfo.InvariantCulture;
        return DateTimeOffset.TryParse(spelled, culture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUnixTimeMilliseconds()
            : throw Errors.Invalid($"\"{name}\" must be a time such as 2026-01-31T12:00:00Z");
    }

    internal sealed record ConfigRow(string Name, byte[] Data);
}

internal sealed class PipelineFilter
{
    [FromQuery(Name = "branch")]
    public string? Branch { get; set; }

    /// <summary>Comma-separated event names.</summary>
    [FromQuery(Name = "event")]
    public string? Event { get; set; }

    /// <summary>A substring of the ref.</summary>
    [FromQuery(Name = "ref")]
    public string? Ref { get; set; }

    [FromQuery(Name = "status")]
    public string? Status { get; set; }

    /// <summary>The commit's author, or the user who started the pipeline.</summary>
    [FromQuery(Name = "author")]
    public string? Author { get; set; }

    [FromQuery(Name = "before")]
    public string? Before { get; set; }

    [FromQuery(Name = "after")]
    public string? After { get; set; }
}

internal sealed partial record Pipeline
{
    /// <summary>
    /// Binds the pipeline that <c>{pipeline_number}</c> names, a number or "latest", in the route's repository.
    /// </summary>
    public static async ValueTask<Pipeline> BindAsync(HttpContext context)
    {
        var repository = await Repository.BindAsync(context);
        var name = (string)context.Request.RouteValues["pipeline_number"]!;
        var branch = (string?)context.Request.Query["branch"] ?? repository.DefaultBranch;
        var database = context.RequestServices.GetRequiredService<Database>();
        if (name == "latest")
        {
            return await database.ReadAsync(db => db.LatestPipelineAsync(repository.Id, branch))
                ?? throw Errors.NotFound("such pipeline");
        }

        if (!long.TryParse(name, CultureInfo.InvariantCulture, out var number))
        {
            throw Errors.Invalid("a pipeline is named by its number, or \"latest\"");
        }

        return await database.ReadAsync(db => db.FindPipelineAsync(repository.Id, number))
            ?? throw Errors.NotFound("such pipeline");
    }
}

internal sealed partial record StepRow
{
    /// <summary>Binds the step that <c>{step_id}</c> names, in the route's pipeline.</summary>
    public static async ValueTask<StepRow> BindAsync(HttpContext context)
    {
        var pipeline = await Pipeline.BindAsync(context);
        var id = long.Parse((string)context.Request.RouteValues["step_id"]!, CultureInfo.InvariantCulture);
        var database = context.RequestServices.GetRequiredService<Database>();
        return await database.ReadAsync(db => db.FindStepAsync(pipeline.Id, id))
            ?? throw Errors.NotFound("such step");
    }
}
