using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Artifacts;

namespace Mynah.Cli.Running;

/// <summary>
/// Writes a run's artifacts into one folder, as a workflow that depended on all the others would get them: where two
/// have one path, the later workflow's counts.
/// </summary>
internal sealed class ArtifactExport
{
    private readonly string _folder;

    /// <summary>Checks the folder before the run, so that no build is lost to a slip in its name.</summary>
    public ArtifactExport(string folder)
    {
        try
        {
            _folder = Directory.CreateDirectory(folder).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusalException($"--artifacts: cannot make the folder \"{folder}\": {error.Message}");
        }
    }

    public Task WriteAsync(Plan plan, ArtifactStore store, CancellationToken cancel)
    {
        var sources = Enumerable.Range(0, plan.Workflows.Count)
            .SelectMany(workflow => ArtifactSource.In(plan, workflow))
            .OrderBy(source => Ancestry.OfWorkflow(plan, source.Workflow).Count);
        return WriteAsync(sources, store, cancel);
    }

    /// <summary>In the order given.</summary>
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

        Messages.Note($"{Wording.Count(files, "file")} of artifacts went to {_folder}");
    }

    private void LeftOut(string link) =>
        Messages.Warning($"the link {link} was left out, because it could lead out of {_folder}");
}
