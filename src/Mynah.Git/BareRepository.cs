namespace Mynah.Git;

/// <summary>A repository without a work tree, in a folder that only Mynah writes to.</summary>
public sealed record BareRepository(string Path)
{
    public bool Exists => Directory.Exists(Path);

    public LargeFileStore LargeFiles => new(At("lfs"));

    /// <summary>Whether the repository has lock or temporary files, from a running or a killed git process.</summary>
    public bool HasLeftovers => Leftovers().Length > 0;

    internal long LargestUnfinishedPack =>
        Files("objects/pack", "tmp_*", SearchOption.TopDirectoryOnly).Select(file => file.Length).Append(0).Max();

    /// <summary>Returns the object format of a full hash.</summary>
    public static string FormatOf(string hash) => hash.Length == 64 ? "sha256" : "sha1";

    public static bool IsHash(string text) => text.Length is 40 or 64 && text.All(char.IsAsciiHexDigit);

    public GitProcess Git(params string[] arguments) => new(Path, arguments);

    public string At(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Atomically creates an empty repository, unless the repository exists.</summary>
    public async Task EnsureAsync(string format, CancellationToken cancel)
    {
        if (Exists)
        {
            return;
        }

        var draft = new BareRepository(Directory.CreateDirectory($"{Path}.{Guid.NewGuid():N}.new").FullName);
        try
        {
            await draft
                .Git("init", "--quiet", "--bare", "--template=", "--initial-branch=main", $"--object-format={format}")
                .ReadAsync(cancel);
            Directory.Move(draft.Path, Path);
        }
        catch (IOException) when (Exists)
        {
            // Another caller created the repository first.
        }
        finally
        {
            draft.Delete();
        }
    }

    /// <summary>Changes the object format of a repository that has no objects yet.</summary>
    public async Task AdoptFormatAsync(string format, CancellationToken cancel)
    {
        var config = await File.ReadAllTextAsync(At("config"), cancel);
        if (config.Contains("sha256") == (format == "sha256") || Files("objects", "*").Any())
        {
            return;
        }

        var model = new BareRepository($"{Path}.{Guid.NewGuid():N}.new");
        await model.EnsureAsync(format, cancel);
        File.Move(model.At("config"), At("config"), overwrite: true);
        model.Delete();
    }

    /// <summary>Removes a killed git's locks and partial files. Call only while no git is writing.</summary>
    public void ClearLeftovers()
    {
        foreach (var leftover in Leftovers())
        {
            if (leftover is DirectoryInfo quarantine)
            {
                quarantine.Delete(recursive: true);
            }
            else
            {
                leftover.Delete();
            }
        }
    }

    public void Delete()
    {
        if (Exists)
        {
            Directory.Delete(Path, recursive: true);
        }
    }

    private FileSystemInfo[] Leftovers() =>
    [
        .. Files("", "*.lock", SearchOption.TopDirectoryOnly),
        .. Files("", "packed-refs.new", SearchOption.TopDirectoryOnly),
        .. Files("", "gc.pid", SearchOption.TopDirectoryOnly),
        .. Files("refs", "*.lock"),
        .. Files("objects/info", "*.lock"),
        .. Files("objects/pack", "*tmp*"),

        // Git protects a new pack with a .keep file until the refs are written.
        .. Files("objects/pack", "*.keep"),
        .. new DirectoryInfo(At("objects")) is { Exists: true } objects ? objects.GetDirectories("tmp_objdir-*") : [],
    ];

    private IEnumerable<FileInfo> Files(string folder, string name, SearchOption depth = SearchOption.AllDirectories) =>
        new DirectoryInfo(At(folder)) is { Exists: true } found ? found.EnumerateFiles(name, depth) : [];
}
