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
                TaggedProcesses.Kill(owner.ToString());
                Delete(folder);
            }
        }

        return new ScratchFolder(System.IO.Path.Combine(parent, $"{ProcessIdentity.Current}.{RandomName()}"));
    }

    public ScratchFolder CreateChild() => new(System.IO.Path.Combine(Path, RandomName()));

    public void Dispose() => Delete(new DirectoryInfo(Path));

    private static string RandomName() => Guid.NewGuid().ToString("N")[..8];

    private static void Delete(DirectoryInfo folder)
    {
        try
        {
            try
            {
                folder.Delete(recursive: true);
            }
            catch (UnauthorizedAccessException)
            {
                // Go's module cache, for one, is made read-only.
                Unlock(folder);
                folder.Delete(recursive: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another run is deleting it too, or the next one will try again.
        }
    }

    private static void Unlock(DirectoryInfo folder)
    {
        folder.UnixFileMode = Modes.Private;
        var notLinks = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (var child in folder.EnumerateDirectories("*", notLinks))
        {
            Unlock(child);
        }
    }
}
