using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Badges;

/// <summary>Shows a repository's status to its readers, or to anybody once its badge is published.</summary>
internal sealed class BadgeImageRoutes(Database database, Guard guard, Site site)
{
    public const string Image = "status.svg";
    public const string Feed = "cc.xml";

    // The workflows of a matrix share a name, so the badge shows the first of these states that any of them has.
    private static readonly RunState[] WorstFirst =
        [RunState.Failure, RunState.Error, RunState.Killed, RunState.Running, RunState.Pending, RunState.Success];

    public async Task<ContentHttpResult> DrawAsync(HttpContext context, Repository? found, BadgeQuery query)
    {
        var repository = await AdmitAsync(context, found);
        var filter = BadgeFilter.Parse(query.Branch, query.Events).OrPushesTo(repository.DefaultBranch);
        var state = await database.ReadAsync(async db =>
            await filter.NewestAsync(db, repository.Id) is { } pipeline ? await StateAsync(db, pipeline, query) : null);
        var label = query switch
        {
            { Workflow: [_, ..] workflow, Step: [_, ..] step } => $"{workflow}: {step}",
            { Workflow: [_, ..] workflow } => workflow,
            _ => "pipeline",
        };
        return TypedResults.Text(BadgeImage.Draw(label, state), "image/svg+xml; charset=utf-8");
    }

    public async Task<ContentHttpResult> FeedAsync(HttpContext context, Repository? found, BadgeQuery query)
    {
        // Build monitors send their password only after a challenge.
        context.Response.Headers.WWWAuthenticate = "Basic realm=\"Mynah\"";
        var repository = await AdmitAsync(context, found);
        context.Response.Headers.WWWAuthenticate = default;

        var filter = BadgeFilter.Parse(query.Branch, query.Events);
        var newest = await database.ReadAsync(db => filter.NewestAsync(db, repository.Id))
            ?? throw Errors.NotFound("such pipeline");
        var last = await database.ReadAsync(db => filter.NewestAsync(db, repository.Id, mustHaveEnded: true));
        var url = site.PipelineUrl(repository.Id, newest.Number);
        return TypedResults.Text(
            CcTray.Write(repository.FullName, url, isBuilding: newest.Finished is null, last),
            "application/xml; charset=utf-8");
    }

    private static async Task<RunState?> StateAsync(DbConnection db, Pipeline pipeline, BadgeQuery query)
    {
        if (string.IsNullOrEmpty(query.Workflow))
        {
            return pipeline.Status;
        }

        var workflows = (await db.WorkflowsAsync(pipeline.Id)).FindAll(workflow => workflow.Name == query.Workflow);
        var states = workflows.Select(workflow => workflow.Status);
        if (!string.IsNullOrEmpty(query.Step))
        {
            states = (await db.StepsOfPipelineAsync(pipeline.Id))
                .Where(step => step.Name == query.Step && workflows.Exists(workflow => workflow.Id == step.WorkflowId))
                .Select(step => step.Status);
        }

        return WorstFirst.Intersect(states).Cast<RunState?>().FirstOrDefault();
    }

    private async Task<Repository> AdmitAsync(HttpContext context, Repository? repository)
    {
        context.Response.Headers.CacheControl = "private, no-cache";
        context.Response.Headers.ContentSecurityPolicy = "default-src 'none'";
        return repository is not null
            && await database.ReadAsync(db => PublishedBadges.ContainsAsync(db, repository.Id))
            ? repository
            : await guard.RequireAsync(await Caller.BindAsync(context), repository, Role.Read);
    }
}
