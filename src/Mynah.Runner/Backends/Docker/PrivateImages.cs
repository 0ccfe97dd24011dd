using System.Security.Cryptography;
using System.Text;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Records which images were pulled with which credentials, so that a workflow cannot use a private image just because
/// another workflow pulled it. Images are tracked by id, so another name does not bypass the check.
/// </summary>
/// <remarks>
/// <c>images/ID/origin</c> names the registry that the image first came from. <c>images/ID/</c> also has an empty file
/// for each authorized credential, and a file <c>public</c> if anonymous access works. <c>pulls/</c> has a file for
/// each authenticated pull whose result is not yet recorded. That file lists the repository and then the image ids from
/// before the pull, which protects the image during the pull and after a crash.
/// </remarks>
internal sealed class PrivateImages(string folder)
{
    private const string Anyone = "public";
    private const string Origin = "origin";

    // A slow hash protects the passwords against a dictionary attack on this folder.
    private const int HashRounds = 50_000;

    private readonly string _images = Path.Combine(folder, "images");
    private readonly string _pulls = Path.Combine(folder, "pulls");

    /// <summary>Whether the image may have been pulled with credentials, and is not known to be public.</summary>
    public bool IsRestricted(Image image) => OriginOf(image) is not null;

    /// <summary>After a pull, records and returns a restricted image's registry. Null for other images.</summary>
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

    /// <summary>Records that the credential may use the image. A null credential marks the image as public.</summary>
    public void Authorize(Image image, string host, RegistryCredential? credential) =>
        Write(MarkOf(image, host, credential), "");

    /// <summary>Restricts every new image of the repository until <see cref="End"/> is called.</summary>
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

    /// <summary>Returns the registry of a restricted image, or null for other images.</summary>
    private string? OriginOf(Image image) => WrapIOErrors(() =>
    {
        if (File.Exists(Path.Combine(FolderOf(image), Anyone)))
        {
            return null;
        }

        // Read the pull files first: a pull records its result before its file is deleted.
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

        // Never truncate the file, because another workflow may be reading it or writing the same content.
        using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.Write(Encoding.UTF8.GetBytes(text));
        file.Flush(flushToDisk: true);
        return true;
    });

    /// <summary>Fails closed: if the records cannot be accessed, no private image is pulled or used.</summary>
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
