namespace Mynah.Git;

internal static class Streams
{
    /// <summary>Copies a stream and returns its length. Throws as soon as the limit is exceeded.</summary>
    public static async Task<long> CopyAsync(Stream from, Stream to, long limit, string what, CancellationToken cancel)
    {
        var buffer = new byte[64 * 1024];
        var total = 0L;
        while (await from.ReadAsync(buffer, cancel) is > 0 and var count)
        {
            total += count;
            if (total > limit)
            {
                throw GitException.Refusal($"{what} is larger than the limit of {limit} bytes");
            }

            await to.WriteAsync(buffer.AsMemory(0, count), cancel);
        }

        return total;
    }
}
