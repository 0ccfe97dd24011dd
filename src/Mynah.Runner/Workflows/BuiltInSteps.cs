using Mynah.Pipelines.Plans;
using Mynah.Runner.Archives;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Backends;
using Mynah.Runner.Caches;
using Mynah.Runner.Files;
using Mynah.Runner.Git;

namespace Mynah.Runner.Workflows;

/// <summary>Runs the steps that need no process: clone, and saving and restoring caches and artifacts.</summary>
internal sealed class BuiltInSteps(WorkflowJob job, RunnerContext context)
{
    public static bool Handles(Step step) => step.Action is not (RunContainer or StartMain or RunInMain);

    public async Task RunAsync(int step, IFileTree tree, StepStart start, CancellationToken cancel)
    {
        var keys = new CacheKeys(tree, start.Environment, context.Backend.Platform, context.Clock.GetUtcNow());
        switch (job.Workflow.Steps[step].Action)
        {
            case Clone clone:
                var cloner = new Cloner(job.Pipeline.Source, context.Scratch) { Variables = start.Environment };
                await cloner.CloneAsync(clone, tree, start.Log, cancel);
                break;
            case SaveCache save:
                var key = await keys.RenderAsync(save.Key, cancel);
                await job.Pipeline.Caches.SaveAsync(key, tree, save.Contents, start.Log, cancel);
                break;
            case RestoreCache restore:
                var lookups = await restore.Keys
                    .ToAsyncEnumerable()
                    .Select(async (lookup, token) => lookup with { Key = await keys.RenderAsync(lookup.Key, token) })
                    .ToListAsync(cancel);

                // Keep modification times, because build tools use them to check their cached files.
                var cached =
                    new UnpackOptions(tree, restore.Targets) { Overwrite = restore.Overwrite, KeepTimes = true };
                await job.Pipeline.Caches.RestoreAsync(lookups, cached, start.Log, cancel);
                break;
            case SaveArtifacts save:
                var source = new ArtifactSource(job.Id, job.Workflow.Name, step);
                await job.Pipeline.Artifacts.SaveAsync(source, tree, save.Contents, start.Log, cancel);
                break;
            case RestoreArtifacts restore:
                var inherited = new UnpackOptions(tree, [new FileTarget(restore.Directory)])
                {
                    Overwrite = restore.Overwrite,
                };
                await job.Pipeline.Artifacts.RestoreAsync(job.InheritedArtifacts, inherited, start.Log, cancel);
                break;
        }
    }
}
