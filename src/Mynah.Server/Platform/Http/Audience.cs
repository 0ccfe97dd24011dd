namespace Mynah.Server.Platform.Http;

/// <summary>Who may call a route. A route that does not say is refused to everybody.</summary>
internal enum Audience
{
    Anyone,

    /// <summary>Anybody who has signed in.</summary>
    Users,
    Administrators,

    /// <summary>Those with that role in the repository that <c>{repo_id}</c> names.</summary>
    RepositoryReaders,
    RepositoryWriters,
    RepositoryAdministrators,

    /// <summary>Those with a role in the route's group, and those who may read something that lies in it.</summary>
    GroupVisitors,

    /// <summary>Those with that role in the group that <c>{org_id}</c> or <c>{group_id}</c> names.</summary>
    GroupReaders,
    GroupWriters,
    GroupAdministrators,

    /// <summary>The agent that holds the workflow that <c>{workflow_id}</c> names, by its lease.</summary>
    LeaseHolder,

    /// <summary>The handler decides, because it has a credential of its own or finds its subject by name.</summary>
    CheckedByHandler,
}

internal sealed record RouteAudience(Audience Audience);

internal static class Audiences
{
    public static TBuilder Allow<TBuilder>(this TBuilder route, Audience audience)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new RouteAudience(audience));
}
