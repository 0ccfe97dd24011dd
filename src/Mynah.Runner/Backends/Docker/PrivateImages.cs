using System.Security.Cryptography;
using System.Text;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Remembers which of the engine's images came with credentials, and with which, so that a workflow cannot use one
/// just because another workflow has pulled it. Images are known by their ids, whatever name is used for them.
/// </summary>
/// <remarks>
/// <c>images/ID/</c> holds an empty file for each credential that a registry gave the image to, or <c>public</c>.
/// <c>pulls/</c> holds a file for each pull with credentials whose outcome is not recorded yet: its repository, and
/// then the ids that the engine had before. That covers the image while it arrives, and after a crash.
/// </remarks>
internal sealed class PrivateImages(string folder)
{
    private const string Anyone = "public";

    // The folder must not give a password away to whoever tries a dictionary on it.
    private const int HashRounds = 50_000;

    private readonly string _images = Path.Combine(folder, "images");
    private readonly string _pulls = Path.Combine(folder, "pulls");

    /// <summary>Whether it came with credentials, or may have, and has not been seen to be public.</summary>
    public bool Guards(Image image) => Keeping(() =>
        // In this order: a pull's outcome is recorded before its file goes.
        (MayHaveBeenPulled(image) || Directory.Exists(FolderOf(image)))
        && !File.Exists(Path.Combine(FolderOf(image), Anyone)));

    public bool Admits(Image image, string host, RegistryCredential? credential) =>
        File.Exists(MarkOf(image, host, credential));

    /// <summary>Records that a registry gave the image to this credential or, with none, to anyone.</summary>
    public void Admit(Image image, string host, RegistryCredential? credential) =>
        Write(MarkOf(image, host, credential), "");

    /// <summary>Until <see cref="End"/>, any other image of the repository is guarded.</summary>
    public string Begin(string repository, IEnumerable<string> present)
    {
        var pull = Path.Combine(_pulls, Guid.NewGuid().ToString("N"));
        Write(pull, string.Join('\n', [repository, .. present]));
        return pull;
    }

    public static void End(string pull) => Keeping(() =>
    {
        File.Delete(pull);
        return true;
    });

    private bool MayHaveBeenPulled(Image image) =>
        Directory.Exists(_pulls)
        && Directory.EnumerateFiles(_pulls).Any(pull =>
            Read(pull) is [var repository, .. var before]
            && image.Origins.Contains(repository)
            && !before.Contains(image.Id));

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

    private static string[] Read(string pull)
    {
        try
        {
            return File.ReadAllLines(pull);
        }
        catch (FileNotFoundException)
        {
            return [];
        }
    }

    private static void Write(string path, string text) => Keeping(() =>
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        file.Write(Encoding.UTF8.GetBytes(text));
        file.Flush(flushToDisk: true);
        return true;
    });

    /// <summary>Without the record nothing private is pulled or used.</summary>
    private static bool Keeping(Func<bool> work)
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
