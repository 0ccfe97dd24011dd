namespace Mynah.Server.Hosting;

/// <summary>Ends a request with a status, and a plain-text message that says what is wrong.</summary>
internal sealed class ApiException(int status, string message) : Exception(message)
{
    public int Status => status;

    public TimeSpan? RetryAfter { get; private init; }

    public static ApiException BadRequest(string why) => new(StatusCodes.Status400BadRequest, why);

    public static ApiException Unauthorized(string why = "sign in, or send a token") =>
        new(StatusCodes.Status401Unauthorized, why);

    public static ApiException Forbidden(string why) => new(StatusCodes.Status403Forbidden, why);

    public static ApiException NotFound(string what) => new(StatusCodes.Status404NotFound, $"there is no {what}");

    public static ApiException Conflict(string why) => new(StatusCodes.Status409Conflict, why);

    public static ApiException TooLarge(string what, long limit) =>
        new(StatusCodes.Status413PayloadTooLarge, $"{what} is larger than the limit of {limit} bytes");

    public static ApiException TooManyRequests(string why, TimeSpan wait) =>
        new(StatusCodes.Status429TooManyRequests, why) { RetryAfter = wait };
}
