namespace Mynah.Server.Platform.Options;

/// <summary>The forges configured at startup, and who may sign in through them.</summary>
public sealed record ForgeOptions
{
    /// <summary>At most one forge of each type. Administrators can add more while the server runs.</summary>
    public IReadOnlyList<ForgeSettings> Configured { get; init; } = [];

    /// <summary>Whether an unknown person's first sign-in creates a user.</summary>
    public bool IsOpen { get; init; }

    /// <summary>
    /// Administrators' logins. Entries here and in the next two lists are <c>NAME</c> or <c>FORGE:NAME</c>.
    /// </summary>
    public IReadOnlyList<string> Admins { get; init; } = [];

    /// <summary>If not empty, only members of these organisations may sign in.</summary>
    public IReadOnlyList<string> Orgs { get; init; } = [];

    /// <summary>If not empty, only these owners' repositories may be activated.</summary>
    public IReadOnlyList<string> RepositoryOwners { get; init; } = [];

    /// <summary>The URL that forges send webhooks to; null for the server's public URL.</summary>
    public Uri? HookUrl { get; init; }

    public StatusContext StatusContext { get; init; } = new();

    /// <summary>How often each account's permissions are read again.</summary>
    public TimeSpan SyncInterval { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>The approval mode of a new repository. <c>AllowsPullRequests</c> is likewise only a default.</summary>
    public ApprovalMode DefaultApproval { get; init; } = ApprovalMode.Forks;

    public bool AllowsPullRequests { get; init; } = true;
}
