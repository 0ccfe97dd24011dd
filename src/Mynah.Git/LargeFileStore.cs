using System.Security.Cryptography;

namespace Mynah.Git;

/// <summary>Git LFS objects, laid out as in <c>.git/lfs</c>. Each object's hash has been verified.</summary>
public sealed record LargeFileStore(string Folder)
{
    private string TemporaryFolder => Path.Combine(Folder, "tmp");

    public static bool IsId(string? text) => text is { Length: 64 } && text.All(char.IsAsciiHexDigitLower);

    public FileInfo FileOf(string id) => IsId(id)
        ? new FileInfo(Path.Combine(Folder, "objects", id[..2], id[2..4], id))
        : throw GitException.Refusal("an LFS object is named by 64 hex digits in lower case");

    /// <summary>Adds an object atomically.</summary>
    /// <exception cref="GitException">The content is too large, or does not match the id.</exception>
    public async Task AddAsync(string id, Stream content, long maxBytes, CancellationToken cancel)
    {
        var target = FileOf(id);
        var path = Path.Combine(Directory.CreateDirectory(TemporaryFolder).FullName, Guid.NewGuid().ToString("N"));
        try
        {
            await using var draft = File.Create(path);
            using var hash = SHA256.Create();
            await using (var hashing = new CryptoStream(draft, hash, CryptoStreamMode.Write, leaveOpen: true))
            {
                await Streams.CopyAsync(content, hashing, maxBytes, $"the LFS object {id}", cancel);
            }

            if (Convert.ToHexStringLower(hash.Hash!) != id)
            {
                throw GitException.Refusal($"the content of the LFS object {id} has another SHA-256");
            }

            draft.Flush(flushToDisk: true);
            draft.Close();
            target.Directory!.Create();
            File.Move(path, target.FullName, overwrite: true);
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>Removes the partial files of a killed process. Call only while no object is being added.</summary>
    public void ClearLeftovers()
    {
        if (Directory.Exists(TemporaryFolder))
        {
            Directory.Delete(TemporaryFolder, recursive: true);
        }
    }
}
