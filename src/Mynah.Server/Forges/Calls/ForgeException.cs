using System.Net;

namespace Mynah.Server.Forges.Calls;

internal enum ForgeFault
{
    /// <summary>The forge is down or busy, so the same call may work later.</summary>
    Unavailable,

    /// <summary>The forge accepts none of the account's tokens.</summary>
    SignedOut,

    /// <summary>The thing is not there, has moved, or is not for this user. Forges let these look alike.</summary>
    OutOfReach,

    /// <summary>The forge will never accept this call.</summary>
    Refused,
}

/// <summary>A call to a forge failed. The message holds no credentials.</summary>
internal sealed class ForgeException(ForgeFault fault, string message) : Exception(message)
{
    public ForgeFault Fault => fault;

    /// <summary>The reply's status, if a reply came.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>How long a rate limit lasts.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>Never "unauthenticated", which would say that the caller's own credential is bad.</summary>
    public DomainException ToRefusal() => fault switch
    {
        _ when RetryAfter is { } wait => Errors.RateLimited(Message, wait),
        ForgeFault.Unavailable => new DomainException(ErrorKind.UpstreamFailed, Message),
        ForgeFault.SignedOut => Errors.Forbidden(Message),
        ForgeFault.OutOfReach => new DomainException(ErrorKind.NotFound, Message),
        _ => Errors.Invalid(Message),
    };
}
