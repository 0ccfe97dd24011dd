using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;

namespace Mynah.Cli.Projects;

/// <summary>Reads a file up to a size limit, with readable errors.</summary>
internal static class InputFile
{
    /// <summary>Reads a file that the user named. The file may be a pipe, as in <c>&lt;(pass show ci)</c>.</summary>
    public static Parsed<byte[]> Read(string path, int maxBytes)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            using var content = new MemoryStream();
            var buffer = new byte[64 * 1024];
            while (content.Length <= maxBytes && file.Read(buffer) is > 0 and var count)
            {
                content.Write(buffer, 0, count);
            }

            return content.Length <= maxBytes
                ? content.ToArray()
                : new Problem($"it is larger than the limit of {maxBytes / 1024} KiB");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new Problem(error switch
            {
                _ when Directory.Exists(path) => "it is a folder",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => "permission denied",
                _ => error.Message,
            });
        }
    }

    /// <summary>Reads a file that a config named. A pipe has length 0, so it reads as empty and never blocks.</summary>
    public static Parsed<byte[]> ReadRegular(string path, int maxBytes) =>
        new FileInfo(path) is { Exists: true, Length: 0 } ? Array.Empty<byte>() : Read(path, maxBytes);

    /// <summary>Returns null, and adds a diagnostic, if the file cannot be decoded.</summary>
    public static TextFile? ReadText(string path, DiagnosticBag diagnostics) =>
        Read(path, Limits.MaxFileBytes).IsGood(out var bytes, out var problem)
            ? TextDecoder.Decode(path, bytes, diagnostics)
            : throw new InputException($"cannot read {path}: {problem.Message}");
}
