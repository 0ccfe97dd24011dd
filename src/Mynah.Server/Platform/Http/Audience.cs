namespace Mynah.Server.Platform.Http;

/// <summary>Who may call a route. A route without an audience refuses every caller.</summary>
internal enum Audience
{
    Anyone,

    /// <summary>Anybody who has signed in.</summary>
    Users,
    Administrators,

    /// <summary>This and the next two need the named role in the repository <c>{repo_id}</c>.</summary>
    RepositoryReaders,
    RepositoryWriters,
    RepositoryAdministrators,

    /// <summary>Callers who have a role in the route's group, or may read something inside the group.</summary>
    GroupVisitors,

    /// <summary>This and the next two need the named role in the group <c>{org_id}</c> or <c>{group_id}</c>.</summary>
    GroupReaders,
    GroupWriters,
    GroupAdministrators,

    /// <summary>The agent that holds the lease of the workflow <c>{workflow_id}</c>.</summary>
    LeaseHolder,

    /// <summary>The handler checks access, because it has its own credential or looks up its target by name.</summary>
    CheckedByHandler,
}

internal sealed record RouteAudience(Audience Audience);

internal static class Audiences
{
    public static TBuilder Allow<TBuilder>(this TBuilder route, Audience audience)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new RouteAudience(audience));
}
