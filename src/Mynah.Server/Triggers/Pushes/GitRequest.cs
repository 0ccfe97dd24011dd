using System.IO.Compression;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>The body that a git client is sending.</summary>
internal sealed record GitRequest(Stream Body, bool IsGzip, CancellationToken Aborted)
{
    /// <summary>Copies a request's body, unpacked, and refuses it as soon as it passes a limit.</summary>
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
