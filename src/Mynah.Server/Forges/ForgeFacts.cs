using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Statuses;

namespace Mynah.Server.Forges;

/// <summary>A user, an organisation or a group that can hold repositories.</summary>
/// <param name="Id">The id on the forge, which is unique and never reused.</param>
/// <param name="Name">The last segment of the owner's path.</param>
internal sealed record ForgeOwner(string Id, string Name)
{
    private const string Unknown = "unknown-";

    public bool HasId => !Id.StartsWith(Unknown, StringComparison.Ordinal);

    /// <summary>Creates an imported owner, whose id the forge has not reported yet.</summary>
    public static ForgeOwner KnownByName(string name) => new($"{Unknown}{Guid.NewGuid():N}", name);

    public static ForgeOwner Of(ForgeUser user) => new(user.Id, user.Login);
}

/// <param name="OwnerId">The id of the organisation or group.</param>
/// <param name="Path">The full path of the organisation or group.</param>
/// <param name="IsOwner">Whether the user has full rights in all of its repositories.</param>
internal sealed record Membership(string OwnerId, string Path, bool IsOwner);

/// <summary>A repository as one user of the forge sees it.</summary>
internal sealed record ForgeRepository(string Id, string FullName)
{
    public string Url { get; init; } = "";

    public string CloneUrl { get; init; } = "";

    public string SshUrl { get; init; } = "";

    public string DefaultBranch { get; init; } = "";

    public bool IsPrivate { get; init; }

    public Role Role { get; init; }

    /// <summary>The groups that contain the repository, outermost first.</summary>
    public IReadOnlyList<ForgeOwner> Owners { get; init; } = [];

    /// <summary>Whether the stored repository is up to date.</summary>
    public bool Matches(Repository stored) => FullName == stored.ForgeName
        && IsPrivate == stored.IsPrivateOnForge
        && (DefaultBranch.Length == 0 || DefaultBranch == stored.DefaultBranch);
}

internal sealed record ForgeHook(string Id, string Url);

/// <summary>A status, ready to send.</summary>
/// <param name="Of">The state to report.</param>
/// <param name="Context">The name under which the forge lists the status.</param>
/// <param name="Url">The address of the workflow's page.</param>
internal sealed record OutgoingStatus(QueuedStatus Of, string Context, string Url);
