using System.Security.Cryptography;
using System.Text;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Remembers which of the engine's images came with credentials, and with which, so that a workflow cannot use one
/// just because another workflow has pulled it. Images are known by their ids, whatever name is used for them.
/// </summary>
/// <remarks>
/// <c>images/ID/</c> names in <c>origin</c> the registry that the image first came from. It holds an empty file for
/// each credential that a registry gave the image to, and <c>public</c> if one gave it to anybody.
/// <c>pulls/</c> holds a file for each pull with credentials whose outcome is not recorded yet: its repository, and
/// then the ids that the engine had before. That covers the image while it arrives, and after a crash.
/// </remarks>
internal sealed class PrivateImages(string folder)
{
    private const string Anyone = "public";
    private const string Origin = "origin";

    // The folder must not give a password away to whoever tries a dictionary on it.
    private const int HashRounds = 50_000;

    private readonly string _images = Path.Combine(folder, "images");
    private readonly string _pulls = Path.Combine(folder, "pulls");

    /// <summary>Whether it came with credentials, or may have, and has not been seen to be public.</summary>
    public bool IsRestricted(Image image) => OriginOf(image) is not null;

    /// <summary>After a pull: records the registry that a guarded image came from, and gives it.</summary>
    public string? RecordOrigin(Image image)
    {
        var origin = OriginOf(image);
        var path = Path.Combine(FolderOf(image), Origin);
        if (origin is not null && WrapIOErrors(() => Read(path)) is [])
        {
            Write(path, origin);
        }

        return origin;
    }

    public bool IsAuthorized(Image image, string host, RegistryCredential? credential) =>
        File.Exists(MarkOf(image, host, credential));

    /// <summary>Records that a registry gave the image to this credential or, with none, to anyone.</summary>
    public void Authorize(Image image, string host, RegistryCredential? credential) =>
        Write(MarkOf(image, host, credential), "");

    /// <summary>Until <see cref="End"/>, any other image of the repository is guarded.</summary>
    public string Begin(string repository, IEnumerable<string> present)
    {
        var pull = Path.Combine(_pulls, Guid.NewGuid().ToString("N"));
        Write(pull, string.Join('\n', [repository, .. present]));
        return pull;
    }

    public static void End(string? pull)
    {
        if (pull is not null)
        {
            WrapIOErrors(() =>
            {
                File.Delete(pull);
                return true;
            });
        }
    }

    /// <summary>Null unless it is guarded.</summary>
    private string? OriginOf(Image image) => WrapIOErrors(() =>
    {
        if (File.Exists(Path.Combine(FolderOf(image), Anyone)))
        {
            return null;
        }

        // In this order: a pull's outcome is recorded before its file goes.
        var pulling = (Directory.Exists(_pulls) ? Directory.GetFiles(_pulls) : [])
            .Select(Read)
            .FirstOrDefault(pull => pull.Length > 0 && image.Origins.Contains(pull[0]) && !pull.Contains(image.Id));
        return Read(Path.Combine(FolderOf(image), Origin)).FirstOrDefault() ?? pulling?[0].Split('/')[0];
    });

    private string FolderOf(Image image) => Path.Combine(_images, Uri.EscapeDataString(image.Id));

    private string MarkOf(Image image, string host, RegistryCredential? credential)
    {
        if (credential is null)
        {
            return Path.Combine(FolderOf(image), Anyone);
        }

        var salt = Encoding.UTF8.GetBytes($"{image.Id}\n{host}\n{credential.Username}");
        var password = credential.Secret.Reveal();
        var hash = Rfc2898DeriveBytes.Pbkdf2(password, salt, HashRounds, HashAlgorithmName.SHA256, 32);
        return Path.Combine(FolderOf(image), Convert.ToHexStringLower(hash));
    }

    private static string[] Read(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (FileNotFoundException)
        {
            return [];
        }
    }

    private static void Write(string path, string text) => WrapIOErrors(() =>
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);

        // Never cut short, since another workflow may be writing or reading the same.
        using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.Write(Encoding.UTF8.GetBytes(text));
        file.Flush(flushToDisk: true);
        return true;
    });

    /// <summary>Without the record nothing private is pulled or used.</summary>
    private static T WrapIOErrors<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StepException(Fault.System, $"cannot keep the record of private images: {error.Message}", error);
        }
    }
}
