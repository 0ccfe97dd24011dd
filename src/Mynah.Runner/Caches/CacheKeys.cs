using Mynah.Pipelines.Caches;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Archives;
using Mynah.Runner.Backends;
using Mynah.Runner.Files;

namespace Mynah.Runner.Caches;

/// <summary>Renders key templates against a workflow's files and a step's variables.</summary>
internal sealed class CacheKeys(
    IFileTree tree,
    IReadOnlyDictionary<string, string> variables,
    Platform platform,
    DateTimeOffset now)
{
    // Lock files of large projects run to several megabytes.
    private const int MaxFileBytes = 32 << 20;

    public async Task<string> RenderAsync(string key, CancellationToken cancel)
    {
        var context = new KeyContext(Variable, ReadAsync, FindAsync, platform.Os, platform.Architecture, now);
        if (KeyTemplate.Parse(key).IsGood(out var template, out var problem)
            && (await template.RenderAsync(context, cancel)).IsGood(out var rendered, out problem))
        {
            return rendered;
        }

        throw new StepException(Fault.Step, $"the cache key \"{key}\" cannot be made: {problem.Message}");
    }

    private string Variable(string name) => variables.GetValueOrDefault(name, "");

    private async Task<Parsed<byte[]>> ReadAsync(string file, CancellationToken cancel) =>
        await tree.ReadFileAsync(tree.Locate(file), MaxFileBytes, cancel) is { } content
            ? content
            : new Problem($"there is no file {tree.Locate(file)}");

    private async Task<Parsed<IReadOnlyList<string>>> FindAsync(string pattern, CancellationToken cancel) =>
        await new FileSelector(tree, new FileSet(".", [pattern]) { MayBeMissing = true })
            .SelectAsync(cancel)
            .Where(entry => entry.Kind is FileKind.File or FileKind.HardLink)
            .Select(entry => entry.Path)
            .Order(StringComparer.Ordinal)
            .ToListAsync(cancel);
}
