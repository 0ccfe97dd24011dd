using System.Security.Cryptography;
using Mynah.Runner.Host;

namespace Mynah.Agent;

/// <summary>An agent's data folder. It is locked against other agents until this object is disposed.</summary>
public sealed class AgentFolder : IDisposable
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const int KeyLength = 64;
    private const int MaxPredecessors = 20;
    private const string ScratchName = "scratch";

    private readonly FileStream _lockFile;

    public AgentFolder(string path)
    {
        var root = Path.GetFullPath(path);
        try
        {
            Directory.CreateDirectory(root, Private);
            var lockFile = Path.Combine(root, "agent.lock");
            _lockFile = new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            Journals = Directory.CreateDirectory(Path.Combine(root, "journals"), Private).FullName;
            Mirrors = Directory.CreateDirectory(Path.Combine(root, "mirrors"), Private).FullName;
            PrivateImages = Directory.CreateDirectory(Path.Combine(root, "private-images"), Private).FullName;
            Scratch = ScratchFolder.Claim(Path.Combine(root, ScratchName));
            Key = ReadOrMakeKey(Path.Combine(root, "agent.key"));
            Predecessors = RecordProcess(Path.Combine(root, "processes"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _lockFile?.Dispose();
            throw new AgentException($"cannot use {root}; is another agent running on it? {error.Message}", error);
        }
    }

    public ScratchFolder Scratch { get; }

    /// <summary>The folder that records which images need which credentials.</summary>
    public string PrivateImages { get; }

    /// <summary>
    /// Earlier agent processes that used this folder from another container or host name. Their exit cannot be observed
    /// directly, but holding the folder's lock proves it.
    /// </summary>
    public IReadOnlyList<ProcessIdentity> Predecessors { get; }

    internal string Journals { get; }

    internal string Mirrors { get; }

    /// <summary>A random key that identifies this agent to the server across restarts.</summary>
    internal string Key { get; }

    /// <summary>Kills a dead agent's local steps and deletes their files, even if another agent is running.</summary>
    public static void Sweep(string path)
    {
        var scratch = Path.Combine(path, ScratchName);
        if (Directory.Exists(scratch))
        {
            ScratchFolder.Claim(scratch).Dispose();
        }
    }

    public void Dispose()
    {
        Scratch.Dispose();
        _lockFile.Dispose();
    }

    private static List<ProcessIdentity> RecordProcess(string path)
    {
        var own = ProcessIdentity.Current;
        var earlier = (File.Exists(path) ? File.ReadAllLines(path) : []).TakeLast(MaxPredecessors).ToList();
        File.WriteAllLines(path, [.. earlier, $"{own}"]);
        return
        [
            .. earlier.Select(ProcessIdentity.Parse)
                .OfType<ProcessIdentity>()
                .Where(other => (other.Machine, other.Namespace) != (own.Machine, own.Namespace)),
        ];
    }

    private static string ReadOrMakeKey(string path)
    {
        if (File.Exists(path) && File.ReadAllText(path).Trim() is { Length: KeyLength } known)
        {
            return known;
        }

        var key = RandomNumberGenerator.GetHexString(KeyLength, lowercase: true);
        var owner = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var file = new StreamWriter(
            path,
            new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write, UnixCreateMode = owner });
        file.WriteLine(key);
        return key;
    }
}
