using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

/// <summary>
/// Looks up existing files with few engine calls. Skips lookups below a missing folder, and lists a folder once if it
/// is queried often.
/// </summary>
internal sealed class ExistingFiles(IFileTree tree, string directory)
{
    private const int MaxLookupsBeforeListing = 32;

    private readonly Dictionary<string, FileKind?> _known = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> _lookups = new(StringComparer.Ordinal);
    private readonly HashSet<string> _listed = new(StringComparer.Ordinal);

    /// <param name="path">Relative to the folder; empty for the folder itself.</param>
    /// <param name="cancel">Stops a listing.</param>
    public async ValueTask<FileKind?> KindAsync(string path, CancellationToken cancel)
    {
        if (_known.TryGetValue(path, out var known))
        {
            return known;
        }

        if (path.Length == 0)
        {
            return _known[path] = await tree.KindAsync(UnixPath.Join(directory, "."), cancel);
        }

        var parent = UnixPath.Parent(path);
        if (await KindAsync(parent, cancel) != FileKind.Directory || _listed.Contains(parent))
        {
            return _known.GetValueOrDefault(path);
        }

        _lookups[parent] = _lookups.GetValueOrDefault(parent) + 1;
        if (_lookups[parent] <= MaxLookupsBeforeListing)
        {
            return _known[path] = await tree.KindAsync(UnixPath.Join(directory, path), cancel);
        }

        await ListAsync(parent, cancel);
        return _known.GetValueOrDefault(path);
    }

    private async Task ListAsync(string folder, CancellationToken cancel)
    {
        await foreach (var entry in tree.ReadAsync(UnixPath.Join(UnixPath.Join(directory, folder), "."), cancel))
        {
            var path = UnixPath.Join(folder, entry.Path);
            _known[path] = entry.Kind;
            if (entry.Kind == FileKind.Directory)
            {
                _listed.Add(path);
            }
        }
    }
}
