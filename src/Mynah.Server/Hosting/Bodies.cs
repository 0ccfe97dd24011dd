namespace Mynah.Server.Hosting;

internal static class Bodies
{
    /// <summary>Copies a request's body, and refuses it as soon as it passes a limit. Gives its length.</summary>
    public static async Task<long> CopyAsync(Stream body, Stream target, long limit, string what, CancellationToken cancel)
    {
        var buffer = new byte[64 * 1024];
        var total = 0L;
        while (await body.ReadAsync(buffer, cancel) is > 0 and var count)
        {
            total += count;
            await target.WriteAsync(total <= limit ? buffer.AsMemory(0, count) : throw ApiException.TooLarge(what, limit), cancel);
        }

        return total;
    }
}
