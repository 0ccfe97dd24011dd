using Mynah.Server.Accounts;
using Mynah.Server.Hosting;

namespace Mynah.Server.Access;

/// <summary>Who sent a request: a user, an agent on behalf of a workflow, a step's git, or nobody known.</summary>
internal sealed record Caller(User? User = null, HeldWorkflow? Workflow = null)
{
    public static Caller Nobody { get; } = new();

    /// <summary>Whether the user is known by a cookie, which a browser sends whichever site asks it to.</summary>
    public bool IsInSession { get; init; }

    /// <summary>Set for a step's git token, which only the git routes accept.</summary>
    public GitGrant? Step { get; init; }

    /// <summary>0, which no user has, for anybody else.</summary>
    public long UserId => User?.Id ?? 0;

    public bool IsAdmin => User is { IsAdmin: true };

    /// <summary>For the audit log.</summary>
    public string Name => User?.Login ?? "";

    public static ValueTask<Caller> BindAsync(HttpContext context) =>
        ValueTask.FromResult(context.Features.Get<Caller>() ?? Nobody);

    /// <summary>What to throw at a caller who may not. Somebody unknown is asked to sign in.</summary>
    public ApiException Deny(string needed) =>
        User is null ? ApiException.Unauthorized() : ApiException.Forbidden($"this needs {needed}");

    /// <summary>What to throw for a thing that is missing or that the caller may not see; the two look alike.</summary>
    public ApiException Hide(string what) => User is null ? ApiException.Unauthorized() : ApiException.NotFound(what);
}

internal sealed record HeldWorkflow(long Id, long PipelineId, long RepositoryId);
