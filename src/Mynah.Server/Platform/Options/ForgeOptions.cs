namespace Mynah.Server.Platform.Options;

/// <summary>The forges that a server is started with, and who may come in by them.</summary>
public sealed record ForgeOptions
{
    /// <summary>At most one of each type. Administrators can add others while the server runs.</summary>
    public IReadOnlyList<ForgeSettings> Configured { get; init; } = [];

    /// <summary>Whether signing in makes a user of somebody who is none yet.</summary>
    public bool IsOpen { get; init; }

    /// <summary>Logins that are administrators. This and the next two hold <c>NAME</c> or <c>FORGE:NAME</c>.</summary>
    public IReadOnlyList<string> Admins { get; init; } = [];

    /// <summary>If there are any, only their members may sign in.</summary>
    public IReadOnlyList<string> Orgs { get; init; } = [];

    /// <summary>If there are any, only their repositories may be switched on.</summary>
    public IReadOnlyList<string> RepositoryOwners { get; init; } = [];

    /// <summary>Where forges send their hooks; null for where users reach the server.</summary>
    public Uri? HookUrl { get; init; }

    public StatusContext StatusContext { get; init; } = new();

    /// <summary>How often each account's permissions are read again.</summary>
    public TimeSpan SyncInterval { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>For a repository that is switched on for the first time, as is the next.</summary>
    public ApprovalMode DefaultApproval { get; init; } = ApprovalMode.Forks;

    public bool AllowsPullRequests { get; init; } = true;
}
