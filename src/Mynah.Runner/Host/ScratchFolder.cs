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

    /// <summary>Creates this process's scratch folder, and deletes those of processes that have exited.</summary>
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

    /// <summary>Creates a folder in a parent that is cleaned up separately if this process is killed.</summary>
    internal static ScratchFolder CreateIn(string parent) => new(System.IO.Path.Combine(parent, RandomName()));

    public void Dispose() => Delete(new DirectoryInfo(Path));

    private static string RandomName() => Guid.NewGuid().ToString("N")[..8];

    /// <summary>Best effort: a later run deletes whatever remains.</summary>
    private static void Delete(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (DirectoryNotFoundException) when (!Directory.Exists(folder.FullName))
        {
            // Another run deleted the folder.
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // .NET cannot delete read-only folders, such as Go's module cache, or names that are not UTF-8.
            const string Script = "exec 2>/dev/null; chmod -R u+rwX \"$0\"; rm -rf \"$0\"";
            using var process = Process.Start("/bin/sh", ["-c", Script, folder.FullName]);
            process.WaitForExit();
        }
    }
}
