using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Archives;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Artifacts;

/// <summary>Identifies a step that saves artifacts. Each such step has its own archive.</summary>
/// <param name="Workflow">The workflow's position.</param>
/// <param name="WorkflowName">The name, including matrix values.</param>
/// <param name="Step">The step's position.</param>
/// <param name="Pipeline">The number of the pipeline being deployed, or null for the current pipeline.</param>
public sealed record ArtifactSource(int Workflow, string WorkflowName, int Step, long? Pipeline = null)
{
    /// <summary>Returns the sources that a workflow inherits, in unpacking order.</summary>
    public static IReadOnlyList<ArtifactSource> Before(Plan plan, int workflow) =>
        [.. Ancestry.OfWorkflow(plan, workflow).SelectMany(ancestor => In(plan, ancestor))];

    public static IEnumerable<ArtifactSource> In(Plan plan, int workflow) => plan.Workflows[workflow].Steps
        .Index()
        .Where(step => step.Item.Action is SaveArtifacts)
        .Select(step => new ArtifactSource(workflow, plan.Workflows[workflow].Title(), step.Index));
}

/// <summary>Stores the files that one pipeline's workflows pass to later workflows.</summary>
/// <param name="archives">Shared by all pipelines.</param>
/// <param name="pipeline">A name for the pipeline that is safe in a path.</param>
public sealed class ArtifactStore(ArchiveStore archives, string pipeline)
{
    /// <summary>Writes artifacts into a local folder. Skips and reports links that could leave the folder.</summary>
    public Task<ArchiveSize?> ExportAsync(
        ArtifactSource source,
        string folder,
        ArtifactOverlaps overlaps,
        Action<string> leftOut,
        CancellationToken cancel)
    {
        var reported = new HashSet<string>();
        var options = new UnpackOptions(new HostFileTree(Path.GetFullPath(folder)), [new FileTarget(".")])
        {
            Overwrite = true,

            // A workspace is world-writable for its containers, but exported files should not be.
            Withheld = UnixFileMode.GroupWrite | UnixFileMode.OtherWrite,
            Filter = entry =>
            {
                overlaps.Add(source, entry);
                var isSafe = entry.Kind != FileKind.SymbolicLink || StaysInside(entry);
                if (!isSafe && reported.Add(entry.Path))
                {
                    leftOut($"{entry.Path} -> {entry.LinkTarget}");
                }

                return isSafe;
            },
        };
        return UnpackAsync(source, options, cancel);
    }

    /// <summary>Imports an archive that was saved elsewhere. The archive is validated when it is unpacked.</summary>
    public Task ImportAsync(ArtifactSource source, Func<Stream, Task> write, CancellationToken cancel) =>
        archives.Blobs.CreateAsync(NameOf(source), write, cancel);

    internal async Task SaveAsync(
        ArtifactSource source,
        IFileTree tree,
        IReadOnlyList<FileSet> contents,
        StepLog log,
        CancellationToken cancel)
    {
        var size = await archives.SaveAsync(NameOf(source), tree, contents, evenIfEmpty: true, cancel);
        log.Note(size switch
        {
            null => "These artifacts were saved before, and stay as they are",
            { Files: 0 } => "warning: no file matched",
            _ => $"Saved {size}",
        });
    }

    internal async Task RestoreAsync(
        IReadOnlyList<ArtifactSource> sources,
        UnpackOptions options,
        StepLog log,
        CancellationToken cancel)
    {
        await options.Tree.WriteAsync(
            options.Tree.Locate(options.Targets[0].Directory),
            AsyncEnumerable.Empty<FileEntry>(),
            cancel);
        var overlaps = new ArtifactOverlaps();
        foreach (var source in sources)
        {
            var watched = options with
            {
                Filter = entry =>
                {
                    overlaps.Add(source, entry);
                    return true;
                },
            };

            // There is no archive if the workflow ended before that step.
            if (await UnpackAsync(source, watched, cancel) is { } size)
            {
                var origin = source.Pipeline is { } number ? $" of pipeline #{number}" : "";
                log.Note($"Restored from \"{source.WorkflowName}\"{origin}: {size}");
            }
        }

        foreach (var warning in overlaps.Warnings)
        {
            log.Note($"warning: {warning}");
        }
    }

    private async Task<ArchiveSize?> UnpackAsync(ArtifactSource source, UnpackOptions options, CancellationToken cancel)
    {
        try
        {
            return await archives.RestoreAsync(NameOf(source), options, cancel);
        }
        catch (DamagedArchiveException damage)
        {
            var message = $"the artifacts of \"{source.WorkflowName}\" are damaged: {damage.Message}";
            throw new StepException(Fault.System, message, damage);
        }
    }

    /// <summary>
    /// Allows ".." only at the start of a link's target, and not above the root. A later ".." could follow another link
    /// and end up anywhere.
    /// </summary>
    private static bool StaysInside(FileEntry link)
    {
        var segments = link.LinkTarget!.Split('/').Where(segment => segment is not ("" or ".")).ToList();
        var climbs = segments.TakeWhile(segment => segment == "..").Count();
        return !link.LinkTarget.StartsWith('/')
            && climbs <= link.Path.Count(character => character == '/')
            && !segments.Skip(climbs).Contains("..");
    }

    private string NameOf(ArtifactSource source) => $"artifacts/{pipeline}/{source.Workflow}-{source.Step}";
}
