using System.Runtime.CompilerServices;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

public readonly record struct ArchiveSize(int Files, long Bytes)
{
    public override string ToString() => $"{Files} {(Files == 1 ? "file" : "files")}, {Sizes.Show(Bytes)}";
}

/// <summary>The destination and settings for unpacking an archive.</summary>
internal sealed record UnpackOptions(IFileTree Tree, IReadOnlyList<FileTarget> Targets)
{
    public bool Overwrite { get; init; }

    public bool KeepTimes { get; init; }

    /// <summary>Permission bits to clear on every entry.</summary>
    public UnixFileMode Withheld { get; init; }

    /// <summary>Returns false to skip an entry. Paths are relative to the target.</summary>
    public Func<FileEntry, bool> Filter { get; init; } = _ => true;
}

/// <summary>An archive is corrupt or unsafe. Nothing was unpacked.</summary>
internal sealed class DamagedArchiveException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Packs files into an archive and unpacks them, as streams.</summary>
internal sealed class Archiver(ArchiveLimits limits, TimeProvider clock)
{
    public async Task<ArchiveSize> PackAsync(
        IFileTree tree,
        IReadOnlyList<FileSet> contents,
        Stream archive,
        CancellationToken cancel)
    {
        var validator = new EntryValidator(limits);
        await ArchiveFormat.WriteAsync(
            archive, CollectAsync(tree, contents, validator, cancel), clock.GetUtcNow(), cancel);
        return new ArchiveSize(validator.Files, validator.Bytes);
    }

    /// <summary>Validates the whole archive in a first pass, before writing anything.</summary>
    public async Task<ArchiveSize> UnpackAsync(Stream archive, UnpackOptions options, CancellationToken cancel)
    {
        var destinations = options.Targets.Select(target => new UnpackTarget(options, target)).ToList();
        var size = await CheckAsync(archive, destinations, cancel);
        foreach (var destination in destinations)
        {
            archive.Position = 0;
            await destination.WriteAsync(ArchiveFormat.ReadAsync(archive, cancel), cancel);
        }

        return size;
    }

    private static async IAsyncEnumerable<FileEntry> CollectAsync(
        IFileTree tree,
        IReadOnlyList<FileSet> contents,
        EntryValidator validator,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        foreach (var set in contents)
        {
            await foreach (var found in new FileSelector(tree, set).SelectAsync(cancel))
            {
                UnixPath.RequireUtf8(found.Path);

                // Two file sets may contain the same folder.
                var entry = found.Move(path => UnixPath.Join(set.StoredUnder, path));
                if (entry.Kind != FileKind.Directory || !validator.HasDirectory(entry.Path))
                {
                    yield return validator.Validate(entry) is { } problem
                        ? throw new StepException(Fault.Step, problem)
                        : entry;
                }
            }
        }
    }

    private async Task<ArchiveSize> CheckAsync(
        Stream archive,
        List<UnpackTarget> destinations,
        CancellationToken cancel)
    {
        var validator = new EntryValidator(limits);
        await using var entries = ArchiveFormat.ReadAsync(archive, cancel).GetAsyncEnumerator(cancel);
        while (await MoveNextAsync(entries))
        {
            if (validator.Validate(entries.Current) is { } problem)
            {
                throw new DamagedArchiveException(problem);
            }

            foreach (var destination in destinations)
            {
                await destination.CheckAsync(entries.Current, cancel);
            }
        }

        return new ArchiveSize(validator.Files, validator.Bytes);
    }

    private static async ValueTask<bool> MoveNextAsync(IAsyncEnumerator<FileEntry> entries)
    {
        try
        {
            return await entries.MoveNextAsync();
        }
        catch (Exception error) when (ArchiveFormat.IsDamage(error))
        {
            throw new DamagedArchiveException(error.Message, error);
        }
    }
}
