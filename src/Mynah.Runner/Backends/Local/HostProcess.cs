using System.Diagnostics;
using System.Net.Sockets;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Host;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Local;

/// <summary>A step that runs on this machine, in its own session so that all of its processes can be killed.</summary>
internal sealed class HostProcess : IRunningStep
{
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stop = new();
    private readonly ProcessStartInfo _step;
    private readonly Process _process;
    private readonly string _outputFile;
    private readonly bool _endsWithStep;

    /// <param name="step">The program, its folder and its variables.</param>
    /// <param name="log">Receives stdout and stderr.</param>
    /// <param name="outputFile">The path of the step's output file.</param>
    /// <param name="endsWithStep">Whether background processes end with the step, or with the workflow.</param>
    public HostProcess(ProcessStartInfo step, StepLog log, string outputFile, bool endsWithStep)
    {
        _step = step;
        _outputFile = outputFile;
        _endsWithStep = endsWithStep;

        // An end mark is needed, because a background process keeps the pipe open.
        var mark = new EndMark();
        var wrapper = $"exec 2>&1 </dev/null; \"$@\"; code=$?; {mark.Command("code")}";
        string[] session = Programs.Find("setsid") is { } setsid ? [setsid] : [];
        var start = Like(step, [.. session, "/bin/sh", "-c", wrapper, "sh", step.FileName, .. step.ArgumentList]);
        start.RedirectStandardOutput = true;
        _process = Command.Start(start);
        Exit = Task.Run(() => FollowAsync(log, mark));
    }

    public Task<int> Exit { get; }

    public async Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel) => readiness switch
    {
        { Port: { } port } => await AcceptsAsync(port, cancel),
        { Command: { } script } =>
            (await Command.RunAsync(Like(_step, ["/bin/sh", "-c", script]), "", cancel)).Succeeded,
        _ => throw new StepException(
            Fault.Step,
            "a health check needs a container; give \"ready\" a port or a command"),
    };

    public Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel) =>
        new HostFileTree("/").ReadFileAsync(_outputFile, maxBytes, cancel);

    public async ValueTask DisposeAsync()
    {
        if (_endsWithStep || !Exit.IsCompletedSuccessfully)
        {
            Kill();
            _stop.CancelAfter(DrainTimeout);
            await Exit.IgnoreErrorsAsync();
            _process.Dispose();
        }

        _stop.Dispose();
    }

    private async Task<int> FollowAsync(StepLog log, EndMark mark)
    {
        var stop = _stop.Token;
        var output = _process.StandardOutput.BaseStream;
        var buffer = new byte[64 * 1024];
        _ = KillIfSignalledAsync(stop);
        using (var channel = log.OpenChannel())
        {
            while (mark.ExitCode is null && await output.ReadAsync(buffer, stop) is > 0 and var count)
            {
                mark.Filter(buffer.AsSpan(0, count), channel);
            }

            mark.Flush(channel);
        }

        if (!_endsWithStep)
        {
            // Keep draining the pipe, so that background processes do not block on it.
            _ = output.CopyToAsync(Stream.Null, CancellationToken.None);
        }

        await _process.WaitForExitAsync(stop);
        return mark.ExitCode ?? _process.ExitCode;
    }

    /// <summary>A script that kills its process group also kills the wrapper, so no end mark is printed.</summary>
    private async Task KillIfSignalledAsync(CancellationToken stop)
    {
        await _process.WaitForExitAsync(stop);
        if (_process.ExitCode != 0)
        {
            Kill();
        }
    }

    private void Kill()
    {
        _process.Kill(entireProcessTree: !OperatingSystem.IsLinux());
        Posix.KillGroup(_process.Id);
        TaggedProcesses.Kill(_step.Environment[TaggedProcesses.Variable]!);
    }

    private static ProcessStartInfo Like(ProcessStartInfo step, string[] program)
    {
        var start = new ProcessStartInfo(program[0], program[1..]) { WorkingDirectory = step.WorkingDirectory };
        start.Environment.Clear();
        foreach (var variable in step.Environment)
        {
            start.Environment.Add(variable);
        }

        return start;
    }

    private static async Task<bool> AcceptsAsync(int port, CancellationToken cancel)
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync("localhost", port, cancel);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
