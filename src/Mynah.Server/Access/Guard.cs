using System.Globalization;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Access;

/// <summary>
/// Lets a request through only if its caller is in the route's <see cref="Audience"/>. The caller, and the repository
/// or group that was judged, are what the handler is then given.
/// </summary>
internal sealed class Guard(Authenticator authenticator, Database database)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        switch (context.GetEndpoint())
        {
            case null:
                throw ApiException.NotFound("such route");

            // The router's own answers, such as 405, are no routes.
            case RouteEndpoint route:
                var audience = route.Metadata.GetMetadata<RouteAudience>()?.Audience
                    ?? throw ApiException.Forbidden("this route is open to nobody");
                var caller = await authenticator.IdentifyAsync(context);
                await AdmitAsync(context, caller, audience);
                context.Features.Set(caller);
                break;
        }

        await next(context);
    }

    /// <summary>For a handler that has found a repository by its name.</summary>
    public async Task<Repository> RequireAsync(Caller caller, Repository? repository, Role needed)
    {
        var role = repository is null ? Role.None : await database.ReadAsync(db => db.RoleInAsync(caller, repository));
        Require(caller, role, needed, "repository");
        return repository!;
    }

    /// <summary>For a handler that has found a group by its path.</summary>
    public async Task<Group> RequireAsync(Caller caller, Group? group, Role needed)
    {
        var role = group is null ? Role.None : await database.ReadAsync(db => db.RoleInAsync(caller, group));
        Require(caller, role, needed, "group");
        return group!;
    }

    private Task AdmitAsync(HttpContext context, Caller caller, Audience audience) => audience switch
    {
        Audience.Anyone or Audience.CheckedByHandler => Task.CompletedTask,
        Audience.Users when caller.User is not null => Task.CompletedTask,
        Audience.Administrators when caller.IsAdmin => Task.CompletedTask,
        Audience.LeaseHolder when caller.Workflow?.Id == Id(context, "workflow_id") => Task.CompletedTask,
        Audience.LeaseHolder => throw caller.Deny("the workflow's lease"),
        Audience.RepositoryReaders => AdmitToRepositoryAsync(context, caller, Role.Read),
        Audience.RepositoryWriters => AdmitToRepositoryAsync(context, caller, Role.Write),
        Audience.RepositoryAdministrators => AdmitToRepositoryAsync(context, caller, Role.Admin),
        Audience.GroupReaders => AdmitToGroupAsync(context, caller, Role.Read),
        Audience.GroupWriters => AdmitToGroupAsync(context, caller, Role.Write),
        Audience.GroupAdministrators => AdmitToGroupAsync(context, caller, Role.Admin),
        _ => throw caller.Deny("an administrator"),
    };

    private async Task AdmitToRepositoryAsync(HttpContext context, Caller caller, Role needed)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(Id(context, "repo_id")));
        context.Features.Set(await RequireAsync(caller, repository, needed));
    }

    private async Task AdmitToGroupAsync(HttpContext context, Caller caller, Role needed)
    {
        var isOrganisation = context.Request.RouteValues.ContainsKey("org_id");
        var group = await database.ReadAsync(db => db.FindGroupAsync(Id(context, isOrganisation ? "org_id" : "group_id")));
        context.Features.Set(await RequireAsync(caller, isOrganisation && group?.ParentId is not null ? null : group, needed));
    }

    private static void Require(Caller caller, Role role, Role needed, string what)
    {
        if (role < needed)
        {
            throw role == Role.None ? caller.Hide($"such {what}") : caller.Deny($"the role \"{needed.Name()}\" in the {what}");
        }
    }

    private static long Id(HttpContext context, string name) =>
        long.TryParse(context.Request.RouteValues[name] as string, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? id
            : -1;
}
