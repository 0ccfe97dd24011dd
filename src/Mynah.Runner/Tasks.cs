using System.Runtime.CompilerServices;

namespace Mynah.Runner;

internal static class Tasks
{
    /// <summary>Waits for a task and ignores its failure or cancellation.</summary>
    public static ConfiguredTaskAwaitable IgnoreErrorsAsync(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
