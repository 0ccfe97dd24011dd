using System.Runtime.CompilerServices;

namespace Mynah.Runner;

internal static class Tasks
{
    /// <summary>Waits for a task to end, however it ends: its failure is somebody else's to report.</summary>
    public static ConfiguredTaskAwaitable IgnoreErrorsAsync(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
