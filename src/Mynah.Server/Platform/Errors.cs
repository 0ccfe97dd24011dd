namespace Mynah.Server.Platform;

internal enum ErrorKind
{
    Invalid,

    /// <summary>The input is well formed, but its values cannot be used.</summary>
    Unprocessable,
    UnsupportedFormat,
    TooLarge,
    Unauthenticated,
    Forbidden,
    NotFound,
    Conflict,
    RateLimited,
    Internal,

    /// <summary>Another server, such as a forge, failed.</summary>
    UpstreamFailed,
    Unavailable,
    DiskFull,
}

/// <summary>An operation was refused or failed. The message is shown to the user.</summary>
internal sealed class DomainException(ErrorKind kind, string message) : Exception(message)
{
    public ErrorKind Kind => kind;

    public TimeSpan? RetryAfter { get; init; }
}

internal static class Errors
{
    public static DomainException Invalid(string why) => new(ErrorKind.Invalid, why);

    public static DomainException Unprocessable(string why) => new(ErrorKind.Unprocessable, why);

    public static DomainException Unauthenticated(string why = "sign in, or send a token") =>
        new(ErrorKind.Unauthenticated, why);

    public static DomainException Forbidden(string why) => new(ErrorKind.Forbidden, why);

    public static DomainException NotFound(string what) => new(ErrorKind.NotFound, $"there is no {what}");

    public static DomainException Conflict(string why) => new(ErrorKind.Conflict, why);

    public static DomainException TooLarge(string what, long limit) =>
        new(ErrorKind.TooLarge, $"{what} is larger than the limit of {limit} bytes");

    public static DomainException RateLimited(string why, TimeSpan wait) =>
        new(ErrorKind.RateLimited, why) { RetryAfter = wait };
}

/// <summary>A workflow cannot be given to an agent. The workflow ends as an error, with this message.</summary>
internal sealed class WorkflowException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The server cannot start. The message says how to fix the cause.</summary>
public sealed class StartupException(string message, Exception? cause = null) : Exception(message, cause);
