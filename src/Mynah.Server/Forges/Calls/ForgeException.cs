using System.Net;

namespace Mynah.Server.Forges.Calls;

internal enum ForgeFault
{
    /// <summary>The forge is down or busy, so the same call may work later.</summary>
    Unavailable,

    /// <summary>The forge rejects the account's tokens.</summary>
    SignedOut,

    /// <summary>The resource is missing, moved or forbidden. Forges do not distinguish these cases.</summary>
    OutOfReach,

    /// <summary>The forge will never accept this call.</summary>
    Refused,
}

/// <summary>A call to a forge failed. The message holds no credentials.</summary>
internal sealed class ForgeException(ForgeFault fault, string message) : Exception(message)
{
    public ForgeFault Fault => fault;

    /// <summary>The HTTP status; null if the forge did not respond.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>How long to wait because of a rate limit.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>Never returns "unauthenticated", which would blame the caller's own credential.</summary>
    public DomainException ToRefusal() => fault switch
    {
        _ when RetryAfter is { } wait => Errors.RateLimited(Message, wait),
        ForgeFault.Unavailable => new DomainException(ErrorKind.UpstreamFailed, Message),
        ForgeFault.SignedOut => Errors.Forbidden(Message),
        ForgeFault.OutOfReach => new DomainException(ErrorKind.NotFound, Message),
        _ => Errors.Invalid(Message),
    };
}
