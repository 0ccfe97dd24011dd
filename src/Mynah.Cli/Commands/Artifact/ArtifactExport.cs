using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Artifacts;

namespace Mynah.Cli.Commands;

/// <summary>
/// Writes a run's artifacts into one folder, as if for a workflow that depends on all the others. If two artifacts have
/// the same path, the later workflow wins.
/// </summary>
internal sealed class ArtifactExport
{
    private readonly string _folder;

    /// <summary>Creates the folder before the run, so that a mistyped path does not waste a build.</summary>
    public ArtifactExport(string folder)
    {
        try
        {
            _folder = Directory.CreateDirectory(folder).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--artifacts: cannot make the folder \"{folder}\": {error.Message}");
        }
    }

    public Task WriteAsync(Plan plan, ArtifactStore store, CancellationToken cancel)
    {
        var sources = Enumerable.Range(0, plan.Workflows.Count)
            .SelectMany(workflow => ArtifactSource.In(plan, workflow))
            .OrderBy(source => Ancestry.OfWorkflow(plan, source.Workflow).Count);
        return WriteAsync(sources, store, cancel);
    }

    /// <summary>Writes the artifacts in the given order.</summary>
    public async Task WriteAsync(IEnumerable<ArtifactSource> sources, ArtifactStore store, CancellationToken cancel)
    {
        var files = 0;
        var overlaps = new ArtifactOverlaps();
        foreach (var source in sources)
        {
            files += (await store.ExportAsync(source, _folder, overlaps, LeftOut, cancel))?.Files ?? 0;
        }

        foreach (var warning in overlaps.Warnings)
        {
            Messages.Warning(warning);
        }

        Messages.Note($"{DisplayText.Count(files, "file")} of artifacts went to {_folder}");
    }

    private void LeftOut(string link) =>
        Messages.Warning($"the link {link} was left out, because it could lead out of {_folder}");
}
