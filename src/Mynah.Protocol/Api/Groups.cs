using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>A top-level group: an organisation, or a user's personal group. The id is also a group id.</summary>
public sealed record OrgInfo(long Id, string Name, bool IsUser, Visibility Visibility);

/// <summary>For <c>POST /api/orgs</c>.</summary>
public sealed record NewOrg(string? Name = null, Visibility? Visibility = null);

/// <summary>The caller's permissions in an organisation or a group.</summary>
public sealed record GroupPermissions(bool Member, bool Admin, Role Role)
{
    /// <summary>Whether the caller may register an agent for the organisation.</summary>
    public bool AddAgents { get; init; }
}

/// <summary>
/// The response of <c>/api/groups/{group_id}</c> and <c>/api/groups/lookup/{path}</c>. The group's contents are at
/// <c>/api/groups/{group_id}/groups</c> and <c>/api/groups/{group_id}/repos</c>.
/// </summary>
public sealed record GroupInfo
{
    public required long Id { get; init; }

    /// <summary>Null for an organisation or a user's personal group.</summary>
    public long? ParentId { get; init; }

    public required string Name { get; init; }

    /// <summary>Such as <c>acme/shop</c>.</summary>
    public required string Path { get; init; }

    public required bool IsUser { get; init; }

    /// <summary>The maximum visibility of everything in the group.</summary>
    public required Visibility Visibility { get; init; }
}

/// <summary>For <c>POST /api/groups</c>.</summary>
/// <param name="Path">The path of an existing group, a slash, and the new group's name.</param>
/// <param name="Visibility">Defaults to public, which lets each repository in the group choose.</param>
public sealed record NewGroup(string? Path = null, Visibility? Visibility = null);

/// <summary>For <c>PATCH /api/groups/{group_id}</c>. Omitted members stay unchanged.</summary>
/// <param name="Name">The new name.</param>
/// <param name="Parent">The path of the new parent group.</param>
/// <param name="Visibility">The maximum visibility of everything in the group.</param>
public sealed record GroupPatch(string? Name = null, string? Parent = null, Visibility? Visibility = null);

/// <summary>An entry of <c>…/members</c>, of an organisation, a group or a repository.</summary>
/// <param name="Login">The member's login.</param>
/// <param name="Role">The member's role.</param>
/// <param name="InheritedFrom">The path of the ancestor group that grants the role; null for a direct member.</param>
public sealed record MemberInfo(string Login, Role Role, string? InheritedFrom = null)
{
    /// <summary>In lists only: why a direct member's role cannot be changed; null if it can.</summary>
    public RoleSource? FixedBy { get; init; }
}

[JsonConverter(typeof(LowerCaseNames<RoleSource>))]
public enum RoleSource
{
    /// <summary>The group is the user's personal group.</summary>
    Ownership,

    /// <summary>The role follows the user's role on a forge.</summary>
    Forge,
}

/// <summary>For <c>PUT …/members/{login}</c>.</summary>
/// <param name="Role">The role to give.</param>
/// <param name="Replace">If false, the request fails for a user who is already a member.</param>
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
