using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Backends.Preparation;

/// <summary>Decides whether a step's container can start before the step is due without the step noticing.</summary>
internal static class EarlyStartRules
{
    public static bool Allow(Workflow workflow, Step step) =>
        step.Action is RunContainer run
        && IsSelfContained(run)
        && !MayRaceCacheRestore(workflow, step)
        && workflow.Environment.Keys.Concat(step.Environment.Keys).All(StartGate.CanExport);

    /// <summary>
    /// An earlier step may create a mount's source, a device or another container's network, so a container that uses
    /// one must start late. So must a plugin with its own directory: the engine creates that, and a shell may not.
    /// </summary>
    private static bool IsSelfContained(RunContainer run) =>
        !run.Detach
        && (run.HasScript() || run is { Commands: [], Container.Directory: null })
        && run.Container is { Devices: [], Privileged: false, NetworkMode: null or "none" }
        && run.Container.Mounts.All(mount => mount is MemoryMount);

    /// <summary>A new container fills an empty cached folder from its image, which must not race a restore.</summary>
    private static bool MayRaceCacheRestore(Workflow workflow, Step step) =>
        workflow.Workspace is not { } workspace
        || (workspace.ExtraFolders.Count > 0 && step.After.Any(id => workflow.Steps[id].Role != StepRole.Work));
}
