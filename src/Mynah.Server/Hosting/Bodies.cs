namespace Mynah.Server.Hosting;

internal static class Bodies
{
    /// <summary>Copies a request's body, and refuses it as soon as it passes a limit. Gives its length.</summary>
    public static async Task<long> CopyAsync(
        Stream body,
        Stream target,
        long limit,
        string what,
        CancellationToken cancel)
    {
        var buffer = new byte[64 * 1024];
        var total = 0L;
        while (await body.ReadAsync(buffer, cancel) is > 0 and var count)
        {
            total += count;
            if (total > limit)
            {
                throw ApiException.TooLarge(what, limit);
            }

            await target.WriteAsync(buffer.AsMemory(0, count), cancel);
        }

        return total;
    }

    /// <summary>A plain form, without files.</summary>
    public static async Task<IFormCollection> ReadFormAsync(HttpRequest request)
    {
        const string Plain = "application/x-www-form-urlencoded";
        if (request.ContentType?.StartsWith(Plain, StringComparison.OrdinalIgnoreCase) != true)
        {
            throw new ApiException(StatusCodes.Status415UnsupportedMediaType, $"the body must be {Plain}");
        }

        try
        {
            return await request.ReadFormAsync(request.HttpContext.RequestAborted);
        }
        catch (InvalidDataException error)
        {
            throw ApiException.BadRequest($"the form cannot be read: {error.Message}");
        }
    }
}
