using System.Net;
using Mynah.Server.Hosting;

namespace Mynah.Server.Forges.Calls;

internal enum ForgeFault
{
    /// <summary>It is down or busy, so the same call may work later.</summary>
    Unavailable,

    /// <summary>There is no token that it takes.</summary>
    SignedOut,

    /// <summary>The thing is not there, has moved, or is not for this user. Forges let these look alike.</summary>
    OutOfReach,

    /// <summary>It will never take this call.</summary>
    Refused,
}

/// <summary>A call to a forge failed. The message holds no credentials.</summary>
internal sealed class ForgeException(ForgeFault fault, string message) : Exception(message)
{
    public ForgeFault Fault => fault;

    /// <summary>Of the reply, if one came.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>How long a rate limit lasts.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>Never 401, which would say that the caller's own credential is bad.</summary>
    public ApiException ToRefusal() => fault switch
    {
        _ when RetryAfter is { } wait => ApiException.TooManyRequests(Message, wait),
        ForgeFault.Unavailable => new ApiException(StatusCodes.Status502BadGateway, Message),
        ForgeFault.SignedOut => ApiException.Forbidden(Message),
        ForgeFault.OutOfReach => new ApiException(StatusCodes.Status404NotFound, Message),
        _ => ApiException.BadRequest(Message),
    };
}
