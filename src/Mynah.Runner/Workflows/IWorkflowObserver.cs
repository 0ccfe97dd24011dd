using Mynah.Pipelines.Reports;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Runner.Workflows;

/// <summary>Receives a workflow's events. Calls come from any thread, and block the step that they concern.</summary>
public interface IWorkflowObserver
{
    void StepChanged(int step, StepState state);

    /// <summary>The next bytes of a step's log, already masked. They may end within a line.</summary>
    void StepLogged(int step, ReadOnlySpan<byte> bytes);

    /// <summary>A step's temporary status, such as a pull's progress. Null clears the status.</summary>
    void StepProgressed(int step, string? text);
}

/// <summary>An observer that distinguishes echoed commands from a step's output.</summary>
public interface ICommandObserver : IWorkflowObserver
{
    /// <summary>Replaces <see cref="IWorkflowObserver.StepLogged"/> for bytes whose first line is a command.</summary>
    void CommandLogged(int step, ReadOnlySpan<byte> bytes);
}

public sealed record StepState(Status Status)
{
    public int? ExitCode { get; init; }

    /// <summary>Why the step was skipped, or why it failed if the exit code does not explain it.</summary>
    public string? Reason { get; init; }

    /// <summary>Set on a failure.</summary>
    public Fault? Fault { get; init; }

    public TestReport? Tests { get; init; }

    internal static StepState Exited(int code) => code == 0
        ? new StepState(Status.Success) { ExitCode = 0 }
        : new StepState(Status.Failure) { ExitCode = code, Fault = Runner.Fault.Step };

    internal static StepState Failed(Fault fault, string reason) =>
        new(Status.Failure) { Fault = fault, Reason = reason };
}
