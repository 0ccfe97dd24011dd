using Microsoft.AspNetCore.Http.Features;

namespace Mynah.Server.Platform.Http;

internal static class Bodies
{
    /// <summary>Copies a request body and returns its length. Throws as soon as the body exceeds the limit.</summary>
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
                throw Errors.TooLarge(what, limit);
            }

            await target.WriteAsync(buffer.AsMemory(0, count), cancel);
        }

        return total;
    }

    /// <summary>Reads a URL-encoded form. File uploads are refused.</summary>
    public static async Task<IFormCollection> ReadFormAsync(HttpRequest request)
    {
        const string Plain = "application/x-www-form-urlencoded";
        if (request.ContentType?.StartsWith(Plain, StringComparison.OrdinalIgnoreCase) != true)
        {
            throw new DomainException(ErrorKind.UnsupportedFormat, $"the body must be {Plain}");
        }

        try
        {
            return await request.ReadFormAsync(request.HttpContext.RequestAborted);
        }
        catch (InvalidDataException error)
        {
            throw Errors.Invalid($"the form cannot be read: {error.Message}");
        }
    }

    /// <summary>Replaces the server's usual limit on this request's body. Null means no limit.</summary>
    public static void SetLimit(HttpContext context, long? bytes) =>
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = bytes;
}
