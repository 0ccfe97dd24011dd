using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Mynah.Server.Platform.Sealing;

/// <summary>A file of base64 encryption keys, one per line, newest first.</summary>
internal sealed class KeyFile(string path)
{
    private const int ReadOnly = 0;

    public string Path => path;

    /// <summary>Returns null if there is no file.</summary>
    /// <exception cref="StartupException">The file is damaged or unreadable.</exception>
    public List<SealingKey>? Read()
    {
        try
        {
            var keys = File.ReadAllLines(path)
                .Where(line => !string.IsNullOrWhiteSpace(line))
                .Select(Convert.FromBase64String)
                .ToList();
            return keys.Count > 0 && keys.TrueForAll(key => key.Length == SealingKey.Length)
                ? keys.ConvertAll(key => new SealingKey(key))
                : throw new FormatException();
        }
        catch (IOException error)
            when (error is FileNotFoundException or DirectoryNotFoundException && new FileInfo(path).LinkTarget is null)
        {
            return null;
        }
        catch (FormatException)
        {
            throw new StartupException(
                $"{path} is damaged: each line must be {SealingKey.Length} bytes in base64. Restore it from a backup");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"cannot read the encryption key: {error.Message}", error);
        }
    }

    /// <summary>Replaces the file atomically and flushes it to disk. Only the owner can ever read it.</summary>
    public void Write(IEnumerable<SealingKey> keys)
    {
        // Write through a symlink, so that a key stored outside the data folder stays outside.
        var link = new FileInfo(path);
        var target = link.LinkTarget is null ? path : link.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        var draft = target + ".new";
        File.Delete(draft);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
        };
        using (var file = new FileStream(draft, options))
        {
            var lines = keys.Select(key => Convert.ToBase64String(key.Bytes) + "\n");
            file.Write(Encoding.ASCII.GetBytes(string.Concat(lines)));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, target, overwrite: true);
        FlushFolder(System.IO.Path.GetDirectoryName(target)!);
    }

    /// <summary>
    /// Flushes a folder, so that a power cut cannot lose the key file's rename but keep values encrypted with the key.
    /// Calls libc, because .NET cannot open folders.
    /// </summary>
    private static void FlushFolder(string folder)
    {
        var descriptor = Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly);
        if (descriptor < 0)
        {
            throw new IOException($"cannot open {folder}: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
