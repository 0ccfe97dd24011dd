using System.Globalization;
using Mynah.Runner.Backends;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Workflows;

internal static class Failures
{
    /// <summary>Null for a cancellation. Even a bug fails only its step, so that the rest is cleaned up.</summary>
    public static StepException? Explain(Exception error) => error switch
    {
        StepException known => known,
        IOException or UnauthorizedAccessException or InvalidDataException or HttpRequestException =>
            new StepException(Fault.System, error.Message, error),
        OperationCanceledException => null,
        _ => new StepException(Fault.System, $"internal error, {error.GetType().Name}: {error.Message}", error),
    };

    /// <summary>The state of a step that has exited. A cause that the backend found also goes into the log.</summary>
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
