namespace Mynah.Server.Platform.Http;

internal static class BearerToken
{
    /// <summary>Returns the bearer token, or the basic authentication password, which is what git sends.</summary>
    public static string? Of(HttpRequest request) => request.Headers.Authorization.ToString().Split(' ', 2) switch
    {
        [var scheme, var token] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) => token.Trim(),
        [var scheme, var encoded] when scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) => Password(encoded),
        _ => null,
    };

    /// <summary>Returns the password, or the user name if the password is empty.</summary>
    private static string? Password(string encoded)
    {
        var bytes = new byte[encoded.Length];
        return Convert.TryFromBase64String(encoded, bytes, out var length)
            ? Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2).LastOrDefault(part => part.Length > 0)
            : null;
    }
}
