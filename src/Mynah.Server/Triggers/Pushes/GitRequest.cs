using System.IO.Compression;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>The body that a git client is sending.</summary>
internal sealed record GitRequest(Stream Body, bool IsGzip, CancellationToken Aborted)
{
    /// <summary>Copies and decompresses the body, and throws as soon as the size exceeds the limit.</summary>
    public async Task SpoolAsync(Stream file, long limit, string what)
    {
        await using var unpacked = IsGzip
            ? new GZipStream(Body, CompressionMode.Decompress, leaveOpen: true)
            : null;
        try
        {
            await Bodies.CopyAsync(unpacked ?? Body, file, limit, what, Aborted);
            file.Position = 0;
        }
        catch (InvalidDataException)
        {
            throw Errors.Invalid($"{what} is not the gzip that its Content-Encoding says");
        }
    }
}
