using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends;

/// <summary>Facts about a planned step and its folders that are the same on every backend.</summary>
internal static class StepLayout
{
    /// <summary>Returns the container that the step starts, or null if it starts none.</summary>
    public static Container? ContainerOrNull(this Step step) =>
        (step.Action as RunContainer)?.Container ?? (step.Action as StartMain)?.Container;

    /// <summary>Whether the step keeps running beside later steps.</summary>
    public static bool IsDetached(this Step step) => step.Action is StartMain or RunContainer { Detach: true };

    /// <summary>Whether the runner's shell runs the commands, rather than an entrypoint.</summary>
    public static bool HasScript(this RunContainer run) => run is { Commands.Count: > 0, Container.Entrypoint: [] };

    /// <summary>Returns the <c>HOME</c> that the step or its workflow sets, or null.</summary>
    public static string? HomeOf(this Workflow workflow, Step step) =>
        (step.Environment.GetValueOrDefault("HOME") ?? workflow.Environment.GetValueOrDefault("HOME"))?.Text;

    /// <summary>Returns the checkout's path in a container, or an empty string without a shared workspace.</summary>
    public static string CheckoutFor(this SharedWorkspace? workspace, Container? container) =>
        workspace is null ? "" : UnixPath.Resolve(container?.WorkspaceBase ?? workspace.Base, workspace.Path);

    /// <summary>Maps a directory of the plan to its path in the container through which files are copied.</summary>
    /// <param name="workspace">The workflow's shared folders.</param>
    /// <param name="directory">Absolute, relative to the checkout, or below <c>~</c>.</param>
    /// <param name="extraFolderMount">Returns where the extra folder with that index is mounted.</param>
    public static string Locate(this SharedWorkspace workspace, string directory, Func<int, string> extraFolderMount)
    {
        var path = directory.StartsWith('~') ? directory : UnixPath.Resolve(workspace.CheckoutFor(null), directory);
        foreach (var (index, folder) in workspace.ExtraFolders.Index())
        {
            if (UnixPath.Below(folder, path) is { } rest)
            {
                return UnixPath.Resolve(extraFolderMount(index), rest);
            }
        }

        return UnixPath.Below(workspace.Base, path) is not null
            ? path
            : throw new StepException(Fault.Step, $"{directory} lies outside the workspace, {workspace.Base}");
    }
}
