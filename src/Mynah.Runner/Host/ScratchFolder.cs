using System.Diagnostics;
using Mynah.Runner.Files;

namespace Mynah.Runner.Host;

/// <summary>
/// A private folder that is deleted when it is disposed, or by a later run if this process is killed.
/// </summary>
public sealed class ScratchFolder : IDisposable
{
    private ScratchFolder(string path)
    {
        Directory.CreateDirectory(path, Modes.Private);
        Path = path;
    }

    public string Path { get; }

    /// <summary>Makes this process's folder below <paramref name="parent"/>, after clearing up for dead ones.</summary>
    public static ScratchFolder Claim(string parent)
    {
        foreach (var folder in Directory.CreateDirectory(parent).EnumerateDirectories())
        {
            if (ProcessIdentity.Parse(folder.Name.Split('.')[0]) is { HasEnded: true } owner)
            {
                TaggedProcesses.Kill($"{owner}.");
                Delete(folder);
            }
        }

        return new ScratchFolder(System.IO.Path.Combine(parent, $"{ProcessIdentity.Current}.{RandomName()}"));
    }

    public ScratchFolder CreateChild() => CreateIn(Path);

    /// <summary>In a folder that somebody else clears away if this process is killed.</summary>
    internal static ScratchFolder CreateIn(string parent) => new(System.IO.Path.Combine(parent, RandomName()));

    public void Dispose() => Delete(new DirectoryInfo(Path));

    private static string RandomName() => Guid.NewGuid().ToString("N")[..8];

    /// <summary>What cannot be deleted now is left to a later run.</summary>
    private static void Delete(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (DirectoryNotFoundException) when (!Directory.Exists(folder.FullName))
        {
            // Another run has deleted it.
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // .NET fails at read-only folders, such as Go's module cache, and at names that are not UTF-8.
            const string Script = "exec 2>/dev/null; chmod -R u+rwX \"$0\"; rm -rf \"$0\"";
            using var process = Process.Start("/bin/sh", ["-c", Script, folder.FullName]);
            process.WaitForExit();
        }
    }
}
