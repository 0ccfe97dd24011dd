using Mynah.Server.Git;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>
/// Stores a git repository as its refs at one moment and a pack of their objects. Copying the folder could catch a push
/// or a repack halfway, and would let a backup bring its own hooks and config.
/// </summary>
internal static class RepositoryFiles
{
    private const string Refs = "packed-refs";
    private const string Pack = "objects.pack";
    private const string LargeFiles = "lfs/objects";

    // Git replaces each of these files atomically.
    private static readonly string[] SmallFiles = ["HEAD", "shallow"];

    public static async Task WriteAsync(GitStore store, long id, EntryWriter entries, CancellationToken cancel)
    {
        var (source, target) = (store.PathOf(id), $"{BackupFormat.Repositories}/{id}");
        using var refs = new MemoryStream();
        await store.Git(id, "for-each-ref", "--format=%(objectname) %(refname)").RunAsync(refs, cancel);
        await entries.AddAsync($"{target}/{Refs}", refs.ToArray(), cancel);

        var tips = Encoding.Latin1.GetString(refs.ToArray())
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ')[0] + "\n");
        using var wanted = new MemoryStream(Encoding.ASCII.GetBytes(string.Concat(tips)));
        var packing = store.Git(id, "pack-objects", "--revs", "--stdout", "--delta-base-offset", "--quiet") with
        {
            Input = wanted,
        };
        await entries.AddAsync($"{target}/{Pack}", pack => packing.RunAsync(pack, cancel), cancel);

        // An LFS file is uploaded before the commit that refers to it, so the refs above have all their files.
        var large = Path.Combine(source, LargeFiles);
        var files = SmallFiles.Select(name => Path.Combine(source, name)).Where(File.Exists)
            .Concat(Directory.Exists(large) ? Directory.EnumerateFiles(large, "*", SearchOption.AllDirectories) : []);
        foreach (var path in files)
        {
            await using var file = File.OpenRead(path);
            await entries.AddAsync($"{target}/{Path.GetRelativePath(source, path)}", file, cancel);
        }
    }

    /// <summary>Builds the repository from its unpacked folder, and deletes that folder.</summary>
    /// <exception cref="GitException">The pack is damaged, or lacks an object that a ref needs.</exception>
    public static async Task RestoreAsync(GitStore store, long id, string source, CancellationToken cancel)
    {
        var target = store.PathOf(id);
        var first = File.ReadLines(Path.Combine(source, Refs)).FirstOrDefault();
        await store.Of(id).EnsureAsync(BareRepository.FormatOf(first?.Split(' ')[0] ?? ""), cancel);
        if (first is not null)
        {
            await using var pack = File.OpenRead(Path.Combine(source, Pack));
            await (store.Git(id, "index-pack", "--stdin") with { Input = pack }).ReadAsync(cancel);
        }

        foreach (var name in SmallFiles.Append(Refs).Where(name => File.Exists(Path.Combine(source, name))))
        {
            File.Move(Path.Combine(source, name), Path.Combine(target, name), overwrite: true);
        }

        if (Directory.Exists(Path.Combine(source, LargeFiles)))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(target, LargeFiles))!);
            Directory.Move(Path.Combine(source, LargeFiles), Path.Combine(target, LargeFiles));
        }

        Directory.Delete(source, recursive: true);
        var walk = store.Git(id, "rev-list", "--objects", "--all", "--quiet");
        await (walk with { Config = ["core.useReplaceRefs=false"] }).ReadAsync(cancel);
    }
}
