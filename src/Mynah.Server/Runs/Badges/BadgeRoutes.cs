using Microsoft.AspNetCore.Mvc;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Runs.Badges;

internal static class BadgeRoutes
{
    private const string ById = "/api/badges/{repo_id:long}/";
    private const string Setting = "/api/repos/{repo_id:long}/badge";

    public static void Map(IEndpointRouteBuilder routes)
    {
        var badges = routes.MapGroup("").Allow(Audience.CheckedByHandler);
        badges.MapGet(ById + BadgeImageRoutes.Image, DrawAsync).Produces<string>(contentType: "image/svg+xml");
        badges.MapGet(ById + BadgeImageRoutes.Feed, FeedAsync).Produces<string>(contentType: "application/xml");
        badges.MapGet("/api/badges/{**path}", ByNameAsync).ExcludeFromDescription();

        routes.MapGet(Setting, DescribeAsync).Allow(Audience.RepositoryReaders);
        routes.MapPut(Setting, PublishAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapDelete(Setting, WithdrawAsync).Allow(Audience.RepositoryAdministrators);
    }

    private static async Task<ContentHttpResult> DrawAsync(
        HttpContext context,
        long repo_id,
        [AsParameters] BadgeQuery query,
        BadgeImageRoutes replies,
        Database database) =>
        await replies.DrawAsync(context, await database.ReadAsync(db => db.FindRepositoryAsync(repo_id)), query);

    private static async Task<ContentHttpResult> FeedAsync(
        HttpContext context,
        long repo_id,
        [AsParameters] BadgeQuery query,
        BadgeImageRoutes replies,
        Database database) =>
        await replies.FeedAsync(context, await database.ReadAsync(db => db.FindRepositoryAsync(repo_id)), query);

    /// <summary>The path has a variable number of segments, because groups can be nested.</summary>
    private static async Task<ContentHttpResult> ByNameAsync(
        HttpContext context,
        string? path,
        [AsParameters] BadgeQuery query,
        BadgeImageRoutes replies,
        Database database)
    {
        if (path?.Split('/') is not [.. var names, (BadgeImageRoutes.Image or BadgeImageRoutes.Feed) and var file])
        {
            throw Errors.NotFound("such route");
        }

        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(string.Join('/', names)));
        return file == BadgeImageRoutes.Image
            ? await replies.DrawAsync(context, repository, query)
            : await replies.FeedAsync(context, repository, query);
    }

    private static async Task<BadgeInfo> DescribeAsync(Repository repository, Database database, Site site) => new(
        await database.ReadAsync(db => PublishedBadges.ContainsAsync(db, repository.Id)),
        $"{site.Url}/api/badges/{repository.Id}/{BadgeImageRoutes.Image}",
        $"{site.Url}/api/badges/{repository.Id}/{BadgeImageRoutes.Feed}");

    private static async Task<BadgeInfo> PublishAsync(
        Repository repository,
        Caller caller,
        Database database,
        Site site)
    {
        await database.WriteAsync(async transaction =>
        {
            await PublishedBadges.AddAsync(transaction, repository.Id);
            await transaction.AuditAsync(caller.Name, "badge.publish", repository.FullName);
        });
        return await DescribeAsync(repository, database, site);
    }

    private static async Task<NoContent> WithdrawAsync(Repository repository, Caller caller, Database database)
    {
        await database.WriteAsync(async transaction =>
        {
            await PublishedBadges.RemoveAsync(transaction, repository.Id);
            await transaction.AuditAsync(caller.Name, "badge.withdraw", repository.FullName);
        });
        return TypedResults.NoContent();
    }
}

internal sealed class BadgeQuery
{
    [FromQuery(Name = "branch")]
    public string? Branch { get; set; }

    /// <summary>Comma-separated event names.</summary>
    [FromQuery(Name = "events")]
    public string? Events { get; set; }

    [FromQuery(Name = "workflow")]
    public string? Workflow { get; set; }

    /// <summary>The name of a step in the selected workflow.</summary>
    [FromQuery(Name = "step")]
    public string? Step { get; set; }
}
