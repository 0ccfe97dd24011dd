using System.Globalization;
using Mynah.Runner.Backends;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Workflows;

internal static class Failures
{
    /// <summary>Converts any error, even a bug, to a step failure so clean-up runs. Null for a cancellation.</summary>
    public static StepException? Explain(Exception error) => error switch
    {
        StepException known => known,
        IOException or UnauthorizedAccessException or InvalidDataException or HttpRequestException =>
            new StepException(Fault.System, error.Message, error),
        OperationCanceledException => null,
        _ => new StepException(Fault.System, $"internal error, {error.GetType().Name}: {error.Message}", error),
    };

    /// <summary>Returns an exited step's state, and logs any failure cause that the backend found.</summary>
    public static StepState StateOf(IRunningStep exited, int code, StepLog log)
    {
        if (exited.Failure is not { } failure)
        {
            return StepState.Exited(code);
        }

        log.Note($"error: {failure.Message}");
        return StepState.Failed(failure.Fault, failure.Message) with { ExitCode = code };
    }

    public static string Show(TimeSpan time) => time switch
    {
        { TotalHours: >= 1, Minutes: 0, Seconds: 0 } => $"{(long)time.TotalHours}h",
        { TotalMinutes: >= 1, Seconds: 0 } => $"{(long)time.TotalMinutes}m",
        _ => string.Create(CultureInfo.InvariantCulture, $"{time.TotalSeconds:0.###}s"),
    };
}
