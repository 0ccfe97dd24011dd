namespace Mynah.Server.Platform.Data;

internal static class Blob
{
    /// <summary>
    /// Bytes as a query's parameter. Dapper's generator takes a plain byte array for a list to expand.
    /// </summary>
    public static object? Of(byte[]? bytes) => bytes;
}
