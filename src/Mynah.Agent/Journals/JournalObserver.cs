using System.Text;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Workflows;

namespace Mynah.Agent.Journals;

/// <summary>
/// Writes what happens in a workflow into its journal. A log that cannot be kept whole stops the workflow.
/// </summary>
internal sealed class JournalObserver(JournalFile journal, Job job, Action<Fault, string> stop) : IWorkflowObserver
{
    private readonly long[] _logged = new long[job.Workflow.Steps.Count];

    public void StepChanged(int step, StepState state) =>
        journal.Append(step, new StepReport(state.Status, state.ExitCode, state.Reason, state.Tests));

    public void StepLogged(int step, ReadOnlySpan<byte> bytes)
    {
        var room = job.MaxLogBytes - _logged[step];
        if (room < 0)
        {
            return;
        }

        _logged[step] += bytes.Length;
        try
        {
            journal.AppendLog(step, bytes[..(int)Math.Min(bytes.Length, room)]);
            if (bytes.Length > room)
            {
                var name = job.Workflow.Steps[step].Name;
                var reason = $"the log of \"{name}\" is larger than the limit of {job.MaxLogBytes} bytes";
                journal.AppendLog(step, Encoding.UTF8.GetBytes($"\nerror: {reason}\n"));
                stop(Fault.Step, reason);
            }
        }
        catch (IOException error)
        {
            _logged[step] = long.MaxValue;
            stop(Fault.System, error.Message);
        }
    }

    /// <summary>What passes is not worth a write on the server.</summary>
    public void StepProgressed(int step, string? text)
    {
    }
}
