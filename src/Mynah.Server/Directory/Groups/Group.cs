namespace Mynah.Server.Directory.Groups;

/// <summary>Holds repositories and other groups. One without a parent is an organisation, or a user's own.</summary>
/// <param name="Id">An organisation's id is that of its group.</param>
/// <param name="ParentId">Null at the top.</param>
/// <param name="UserId">The user whose own group it is.</param>
/// <param name="Path">Such as <c>acme/shop</c>.</param>
/// <param name="Visibility">Nothing below it is more visible than this.</param>
internal sealed partial record Group(long Id, long? ParentId, long? UserId, string Path, Visibility Visibility)
{
    public const int MaxDepth = 10;

    public bool IsTop => ParentId is null;

    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>How the keys of all the groups and repositories below it begin.</summary>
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
