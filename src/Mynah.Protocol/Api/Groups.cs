using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>A group at the top: an organisation, or a user's own. Its id is also a group's id.</summary>
public sealed record OrgInfo(long Id, string Name, bool IsUser, Visibility Visibility);

/// <summary>For <c>POST /api/orgs</c>.</summary>
public sealed record NewOrg(string? Name = null, Visibility? Visibility = null);

/// <summary>What the caller is in an organisation or a group.</summary>
public sealed record GroupPermissions(bool Member, bool Admin, Role Role)
{
    /// <summary>Whether the caller may register an agent for it.</summary>
    public bool AddAgents { get; init; }
}

/// <summary>
/// The reply of <c>/api/groups/{group_id}</c> and <c>/api/groups/lookup/{path}</c>. What lies in it is listed by
/// <c>/api/groups/{group_id}/groups</c> and <c>/api/groups/{group_id}/repos</c>.
/// </summary>
public sealed record GroupInfo
{
    public required long Id { get; init; }

    /// <summary>Null for an organisation, or a user's own.</summary>
    public long? ParentId { get; init; }

    public required string Name { get; init; }

    /// <summary>Such as <c>acme/shop</c>.</summary>
    public required string Path { get; init; }

    public required bool IsUser { get; init; }

    /// <summary>Nothing below it is more visible than this.</summary>
    public required Visibility Visibility { get; init; }
}

/// <summary>For <c>POST /api/groups</c>.</summary>
/// <param name="Path">The path of a group that exists, a slash, and the new one's name.</param>
/// <param name="Visibility">Public if left out, which leaves the choice to each repository in it.</param>
public sealed record NewGroup(string? Path = null, Visibility? Visibility = null);

/// <summary>For <c>PATCH /api/groups/{group_id}</c>. What is left out stays as it is.</summary>
/// <param name="Name">Renames it.</param>
/// <param name="Parent">The path of the group to move it into.</param>
/// <param name="Visibility">Nothing below it is more visible than this.</param>
public sealed record GroupPatch(string? Name = null, string? Parent = null, Visibility? Visibility = null);

/// <summary>An entry of <c>…/members</c>, of an organisation, a group or a repository.</summary>
/// <param name="Login">Who.</param>
/// <param name="Role">As what.</param>
/// <param name="InheritedFrom">The path of the group above that gives the role; null if it was given here.</param>
public sealed record MemberInfo(string Login, Role Role, string? InheritedFrom = null)
{
    /// <summary>In a list: why a role that was given here cannot be changed here; null if it can.</summary>
    public RoleSource? FixedBy { get; init; }
}

[JsonConverter(typeof(LowerCaseNames<RoleSource>))]
public enum RoleSource
{
    /// <summary>It is the user's own group.</summary>
    Ownership,

    /// <summary>The role follows the user's role on a forge.</summary>
    Forge,
}

/// <summary>For <c>PUT …/members/{login}</c>.</summary>
/// <param name="Role">The role to give.</param>
/// <param name="Replace">False refuses a user who has a role here already.</param>
public sealed record MemberRole(Role? Role = null, bool? Replace = null);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<OrgInfo>))]
[JsonSerializable(typeof(List<GroupInfo>))]
[JsonSerializable(typeof(List<MemberInfo>))]
[JsonSerializable(typeof(NewOrg))]
[JsonSerializable(typeof(NewGroup))]
[JsonSerializable(typeof(GroupPatch))]
[JsonSerializable(typeof(GroupPermissions))]
[JsonSerializable(typeof(MemberRole))]
internal sealed partial class GroupJson : JsonSerializerContext;
