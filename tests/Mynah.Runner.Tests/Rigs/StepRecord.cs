using System.Text;
using Mynah.Runner.Logs;
using Mynah.Runner.Secrets;
using Mynah.Runner.Workflows;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>All that was heard of one step.</summary>
internal sealed class StepRecord : ICommandObserver
{
    private readonly List<byte> _log = [];

    public StepState State { get; private set; } = new(Status.Pending);

    public List<string?> Progress { get; } = [];

    /// <summary>The lines that the runner marked as commands.</summary>
    public List<string> Commands { get; } = [];

    public string Log
    {
        get
        {
            lock (_log)
            {
                return Encoding.UTF8.GetString([.. _log]);
            }
        }
    }

    /// <summary>The log's lines, without the commands that the shell shows.</summary>
    public string[] Output =>
        [.. Log.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Where(line => line is not ['+', ' ', ..])];

    /// <summary>A log that leads here, for testing a part by itself.</summary>
    public StepLog OpenLog(params string[] secrets) => new(
        0,
        new SecretSet(secrets.Select(value => KeyValuePair.Create(value, new Secret(value))), []),
        this);

    public void StepChanged(int step, StepState state) => State = state;

    public void StepLogged(int step, ReadOnlySpan<byte> bytes)
    {
        lock (_log)
        {
            _log.AddRange(bytes);
        }
    }

    public void CommandLogged(int step, ReadOnlySpan<byte> bytes)
    {
        Commands.Add(Encoding.UTF8.GetString(bytes).Split('\n')[0]);
        StepLogged(step, bytes);
    }

    public void StepProgressed(int step, string? text) => Progress.Add(text);

    /// <summary>Each engine has its own words for a registry's 401.</summary>
    public void AssertUnauthorized()
    {
        AssertFailed(Fault.Step, "cannot pull");
        Assert.Matches("authentication required|401 Unauthorized", State.Reason);
    }

    public void AssertFailed(Fault fault, string reason)
    {
        Assert.True(State.Status == Status.Failure && State.Fault == fault, $"{State}\n{Log}");
        Assert.Contains(reason, State.Reason ?? "", StringComparison.Ordinal);
    }
}
