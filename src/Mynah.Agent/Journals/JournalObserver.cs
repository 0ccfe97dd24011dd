using System.Text;
using Mynah.Protocol.Agents;
using Mynah.Runner.Workflows;

namespace Mynah.Agent.Journals;

/// <summary>Writes a workflow's events to its journal. Blocks a logging step while the disk is full.</summary>
/// <param name="journal">The workflow's journal.</param>
/// <param name="job">The workflow.</param>
/// <param name="fail">Fails the workflow with a reason.</param>
/// <param name="log">The agent's log.</param>
/// <param name="stopping">Cancels a wait for disk space.</param>
internal sealed class JournalObserver(
    JournalFile journal,
    Job job,
    Action<string> fail,
    Action<string> log,
    CancellationToken stopping) : ICommandObserver
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    // The bytes that each step may still log. Negative once the step's log has been truncated.
    private readonly long[] _remainingBytes = [.. job.Workflow.Steps.Select(_ => job.MaxLogBytes)];

    public void StepChanged(int step, StepState state) =>
        journal.Append(step, new StepReport(state.Status, state.ExitCode, state.Reason, state.Tests));

    public void StepLogged(int step, ReadOnlySpan<byte> bytes) => Log(step, bytes, RecordKind.Output);

    public void CommandLogged(int step, ReadOnlySpan<byte> bytes) => Log(step, bytes, RecordKind.Command);

    /// <summary>Progress is temporary, and not worth a write on the server.</summary>
    public void StepProgressed(int step, string? text)
    {
    }

    private void Log(int step, ReadOnlySpan<byte> bytes, RecordKind kind)
    {
        var room = _remainingBytes[step];
        if (room < 0)
        {
            return;
        }

        _remainingBytes[step] -= bytes.Length;
        Append(step, bytes[..(int)Math.Min(bytes.Length, room)], kind);
        if (bytes.Length > room)
        {
            var name = job.Workflow.Steps[step].Name;
            var reason = $"the log of \"{name}\" is larger than the limit of {job.MaxLogBytes} bytes";
            Append(step, Encoding.UTF8.GetBytes($"\nerror: {reason}\n"), RecordKind.Output);
            fail(reason);
        }
    }

    private void Append(int step, ReadOnlySpan<byte> bytes, RecordKind kind)
    {
        while (!bytes.IsEmpty)
        {
            var piece = bytes[..Math.Min(bytes.Length, JournalFile.MaxChunkBytes)];
            if (!TryAppend(step, piece, kind) && !AppendWhenDiskHasSpace(step, piece, kind))
            {
                // Drop the rest of this step's log: a log may be truncated, but must not have a gap.
                _remainingBytes[step] = -1;
                return;
            }

            bytes = bytes[piece.Length..];
            kind = RecordKind.Output;
        }
    }

    private bool TryAppend(int step, ReadOnlySpan<byte> piece, RecordKind kind) =>
        journal.TryAppendLog(step, piece, job.MarksCommands ? kind : RecordKind.Log);

    private bool AppendWhenDiskHasSpace(int step, ReadOnlySpan<byte> piece, RecordKind kind)
    {
        log($"{job.Title}: the agent's disk is full, so the step waits until there is room for its log");
        while (!stopping.WaitHandle.WaitOne(RetryDelay))
        {
            if (TryAppend(step, piece, kind))
            {
                return true;
            }
        }

        return false;
    }
}
