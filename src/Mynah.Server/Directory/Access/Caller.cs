using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.Access;

/// <summary>Who sent a request: a user, an agent acting for a workflow, a step's git, or an anonymous client.</summary>
internal sealed partial record Caller(User? User = null, HeldWorkflow? Workflow = null)
{
    public static Caller Nobody { get; } = new();

    /// <summary>Whether a cookie identified the user. Browsers also send cookies for other sites' requests.</summary>
    public bool IsInSession { get; init; }

    /// <summary>Set for a step's git token, which only the git routes accept.</summary>
    public GitGrant? Step { get; init; }

    /// <summary>The user's id, or 0 if the caller is not a user.</summary>
    public long UserId => User?.Id ?? 0;

    public bool IsAdmin => User is { IsAdmin: true };

    /// <summary>The caller's name in the audit log.</summary>
    public string Name => User?.Login ?? "";

    /// <summary>The error for a caller who lacks a right. An anonymous caller is asked to sign in.</summary>
    public DomainException Deny(string needed) =>
        User is null ? Errors.Unauthenticated() : Errors.Forbidden($"this needs {needed}");

    /// <summary>The error for something that is missing or hidden from the caller; the two cases look alike.</summary>
    public DomainException Hide(string what) => User is null ? Errors.Unauthenticated() : Errors.NotFound(what);
}

internal sealed record HeldWorkflow(long Id, long PipelineId, long RepositoryId);
