namespace Mynah.Server.Platform.Data;

internal static class Blob
{
    /// <summary>
    /// Wraps bytes as a query parameter. Dapper's generator would expand a plain byte array as a list.
    /// </summary>
    public static object? Of(byte[]? bytes) => bytes;
}
