using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Badges;

internal sealed class BadgesFeature : Feature
{
    private const string ById = "/api/badges/{repo_id:long}/";
    private const string Setting = "/api/repos/{repo_id:long}/badge";

    public override void AddServices(IServiceCollection services) => services.AddSingleton<BadgeReplies>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        var badges = routes.MapGroup("").Allow(Audience.CheckedByHandler);
        badges.MapGet(ById + BadgeReplies.Image, DrawAsync).Produces<string>(contentType: "image/svg+xml");
        badges.MapGet(ById + BadgeReplies.Feed, FeedAsync).Produces<string>(contentType: "application/xml");
        badges.MapGet("/api/badges/{**path}", ByNameAsync).ExcludeFromDescription();

        routes.MapGet(Setting, DescribeAsync).Allow(Audience.RepositoryReaders);
        routes.MapPut(Setting, PublishAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapDelete(Setting, WithdrawAsync).Allow(Audience.RepositoryAdministrators);
    }

    private static async Task<ContentHttpResult> DrawAsync(
        HttpContext context,
        long repo_id,
        [AsParameters] BadgeQuery query,
        BadgeReplies replies,
        Database database) =>
        await replies.DrawAsync(context, await database.ReadAsync(db => db.FindRepositoryAsync(repo_id)), query);

    private static async Task<ContentHttpResult> FeedAsync(
        HttpContext context,
        long repo_id,
        [AsParameters] BadgeQuery query,
        BadgeReplies replies,
        Database database) =>
        await replies.FeedAsync(context, await database.ReadAsync(db => db.FindRepositoryAsync(repo_id)), query);

    /// <summary>A repository's name has as many parts as it has groups above it.</summary>
    private static async Task<ContentHttpResult> ByNameAsync(
        HttpContext context,
        string? path,
        [AsParameters] BadgeQuery query,
        BadgeReplies replies,
        Database database)
    {
        if (path?.Split('/') is not [.. var names, (BadgeReplies.Image or BadgeReplies.Feed) and var file])
        {
            throw ApiException.NotFound("such route");
        }

        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(string.Join('/', names)));
        return file == BadgeReplies.Image
            ? await replies.DrawAsync(context, repository, query)
            : await replies.FeedAsync(context, repository, query);
    }

    private static async Task<BadgeInfo> DescribeAsync(Repository repository, Database database, Site site) => new(
        await database.ReadAsync(db => BadgeReplies.IsPublishedAsync(db, repository.Id)),
        $"{site.Url}/api/badges/{repository.Id}/{BadgeReplies.Image}",
        $"{site.Url}/api/badges/{repository.Id}/{BadgeReplies.Feed}");

    private static async Task<BadgeInfo> PublishAsync(
        Repository repository,
        Caller caller,
        Database database,
        Site site)
    {
        await database.WriteAsync(async transaction =>
        {
            await transaction.Db.ExecuteAsync(
                "INSERT INTO published_badges (repository_id) VALUES (@Id) ON CONFLICT (repository_id) DO NOTHING",
                new { repository.Id });
            await transaction.AuditAsync(caller.Name, "badge.publish", repository.FullName);
        });
        return await DescribeAsync(repository, database, site);
    }

    private static async Task<NoContent> WithdrawAsync(Repository repository, Caller caller, Database database)
    {
        await database.WriteAsync(async transaction =>
        {
            await transaction.Db.ExecuteAsync(
                "DELETE FROM published_badges WHERE repository_id = @Id",
                new { repository.Id });
            await transaction.AuditAsync(caller.Name, "badge.withdraw", repository.FullName);
        });
        return TypedResults.NoContent();
    }
}

/// <summary>The query of a badge.</summary>
internal sealed class BadgeQuery
{
    [FromQuery(Name = "branch")]
    public string? Branch { get; set; }

    /// <summary>With commas between.</summary>
    [FromQuery(Name = "events")]
    public string? Events { get; set; }

    [FromQuery(Name = "workflow")]
    public string? Workflow { get; set; }

    /// <summary>A step of that workflow.</summary>
    [FromQuery(Name = "step")]
    public string? Step { get; set; }
}
