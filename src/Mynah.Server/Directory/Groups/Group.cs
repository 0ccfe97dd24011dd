namespace Mynah.Server.Directory.Groups;

/// <summary>Holds repositories and other groups. A top-level group is an organisation or a user's own group.</summary>
/// <param name="Id">The group's id, which is also an organisation's id.</param>
/// <param name="ParentId">Null for a top-level group.</param>
/// <param name="UserId">The owner, if this is a user's own group.</param>
/// <param name="Path">Such as <c>acme/shop</c>.</param>
/// <param name="Visibility">The maximum visibility of everything in the group.</param>
internal sealed partial record Group(long Id, long? ParentId, long? UserId, string Path, Visibility Visibility)
{
    public const int MaxDepth = 10;

    public bool IsTop => ParentId is null;

    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>The prefix of the keys of all groups and repositories below this group.</summary>
    public string KeyPrefix => Names.Key(Path) + "/";

    public OrgInfo ToOrgInfo() => new(Id, Path, UserId is not null, Visibility);

    public GroupInfo ToInfo() => new()
    {
        Id = Id,
        ParentId = ParentId,
        Name = Name,
        Path = Path,
        IsUser = UserId is not null,
        Visibility = Visibility,
    };
}
