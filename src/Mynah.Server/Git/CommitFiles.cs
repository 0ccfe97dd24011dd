using System.Diagnostics;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Server.Git;

/// <summary>Reads one commit's files through a single git process. Symlinks cannot leave the commit.</summary>
internal sealed class CommitFiles(GitStore store, long repository, string commit) : IProjectFiles, IDisposable
{
    private const int MaxTreeBytes = 16 << 20;
    private const int MaxSubmoduleDepth = 32;

    private readonly Process _git = store.Git(repository, "cat-file", "--batch-command", "--follow-symlinks").Start();
    private readonly Dictionary<string, Parsed<byte[]>> _files = [];
    private BufferedStream? _answers;

    /// <summary>Every file that was read. Together they are the pipeline's config.</summary>
    public IEnumerable<(string Name, byte[] Data)> FilesRead =>
        _files.Where(file => file.Value.Problem is null).Select(file => (file.Key, file.Value.Value));

    private BufferedStream Answers => _answers ??= new BufferedStream(_git.StandardOutput.BaseStream);

    public IReadOnlyList<string> List(string folder) => Names(folder, "10", "12");

    public bool Exists(string path) => Find(path) is { Type: "blob" };

    public Parsed<byte[]> Read(string path, int maxBytes)
    {
        if (!_files.TryGetValue(path, out var file))
        {
            _files[path] = file = Find(path) switch
            {
                not { Type: "blob" } when SubmoduleAbove(path) is { } submodule => IProjectFiles.InSubmodule(submodule),
                not { Type: "blob" } => new Problem("there is no such file in the commit"),
                { Size: var size } when size > maxBytes =>
                    new Problem($"it is larger than the limit of {maxBytes / 1024} KiB"),
                var blob => Content(blob),
            };
        }

        return file;
    }

    public void Dispose()
    {
        _git.Kill();
        _git.WaitForExit();
        _answers?.Dispose();
        _git.Dispose();
    }

    /// <summary>Lists a folder's entries by mode prefix: 10 for files, 12 for symlinks, 16 for submodules.</summary>
    private List<string> Names(string folder, params string[] modes)
    {
        if (Find(folder) is not { Type: "tree", Size: <= MaxTreeBytes } tree)
        {
            return [];
        }

        // Each entry is "MODE NAME", a NUL and a binary hash.
        var names = new List<string>();
        ReadOnlySpan<byte> rest = Content(tree);
        while (rest.IndexOf((byte)0) is > 0 and var end)
        {
            if (modes.Contains(Encoding.ASCII.GetString(rest[..2])))
            {
                names.Add(Encoding.UTF8.GetString(rest[(rest.IndexOf((byte)' ') + 1)..end]));
            }

            rest = rest[Math.Min(end + 1 + (commit.Length / 2), rest.Length)..];
        }

        return names;
    }

    private string? SubmoduleAbove(string path)
    {
        var parent = "";
        foreach (var name in path.Split('/')[..^1].Take(MaxSubmoduleDepth))
        {
            var folder = parent.Length == 0 ? name : $"{parent}/{name}";
            if (Find(folder) is not { Type: "tree" })
            {
                return Names(parent, "16").Contains(name) ? folder : null;
            }

            parent = folder;
        }

        return null;
    }

    private GitObject? Find(string path)
    {
        if (path.AsSpan().ContainsAny('\n', '\r', '\0') || path.Split('/').Any(segment => segment is "." or ".."))
        {
            return null;
        }

        switch (Ask($"info {commit}:{path}").Split(' '))
        {
            case [var id, ("blob" or "tree") and var type, var size] when !id.Contains(':'):
                return new GitObject(id, type, long.Parse(size, CultureInfo.InvariantCulture));
            case ["symlink" or "dangling" or "loop" or "notdir", var size]:
                Take(int.Parse(size, CultureInfo.InvariantCulture));
                return null;
            default:
                return null;
        }
    }

    private byte[] Content(GitObject found)
    {
        Ask($"contents {found.Id}");
        return Take((int)found.Size);
    }

    /// <summary>Sends a command to git, and returns the first line of the reply.</summary>
    private string Ask(string question)
    {
        _git.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(question + "\n"));
        var line = new List<byte>();
        for (var next = Answers.ReadByte(); next != '\n'; next = Answers.ReadByte())
        {
            if (next < 0)
            {
                throw new GitException($"git cat-file failed: {_git.StandardError.ReadToEnd().Trim()}");
            }

            line.Add((byte)next);
        }

        return Encoding.UTF8.GetString([.. line]);
    }

    private byte[] Take(int size)
    {
        var content = new byte[size];
        Answers.ReadExactly(content);
        Answers.ReadByte();
        return content;
    }

    private sealed record GitObject(string Id, string Type, long Size);
}
