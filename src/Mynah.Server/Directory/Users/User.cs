namespace Mynah.Server.Directory.Users;

/// <summary>A row of <c>users</c>.</summary>
internal sealed record User(long Id, string Login, string Email, string AvatarUrl, bool IsAdmin)
{
    /// <param name="ownGroup">The id of the group that has the user's name.</param>
    public UserInfo ToInfo(long ownGroup) => new()
    {
        Id = Id,
        ForgeRemoteId = $"{Id}",
        Login = Login,
        Email = Email,
        AvatarUrl = AvatarUrl,
        Admin = IsAdmin,
        OrgId = ownGroup,
    };
}
