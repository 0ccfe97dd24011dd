using k8s.Models;
using Mynah.Kubernetes.Api;
using Mynah.Kubernetes.Pods;
using Mynah.Kubernetes.Specs;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Steps;

/// <summary>A step in its own container. Follows the container's output and reports its exit code.</summary>
internal sealed class RunningContainer : IRunningStep
{
    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromSeconds(1.5);

    // How long a node may take to report a status change.
    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource _stop = new();
    private readonly WorkflowPod _pod;
    private readonly HelperContainer _helper;
    private readonly Slot _slot;
    private readonly StepOutput _output;
    private readonly OutputFollower _follower;
    private volatile StepOutput? _redirect;

    public RunningContainer(WorkflowPod pod, HelperContainer helper, Slot slot, StepOutput output)
    {
        (_pod, _helper, _slot, _output) = (pod, helper, slot, output);
        IOutputReader reader = helper.IsSpooled(slot)
            ? new SpoolReader(pod, PodLayout.SpoolOf(slot.Name), Write)
            : new LogReader(OpenLogAsync, Write, WarnOfLoss);
        _follower = new OutputFollower(reader, output)
        {
            HasExited = () => End is not null,
            PauseAsync = PauseAsync,
            ShouldRetry = error => Cluster.IsFailure(error) || pod.Watch.FatalError is not null,
        };
        Exit = Task.Run(FollowAsync);
    }

    public Task<int> Exit { get; }

    public StepException? Failure { get; private set; }

    private V1ContainerStateTerminated? End => _pod.Watch.Pod.StateOf(_slot.Name)?.Terminated;

    /// <summary>Sends the container's output to a step that runs inside the container, until that step ends.</summary>
    public void RedirectTo(StepOutput redirect) => _redirect = redirect;

    public StepException OutOfMemoryFailure(int code) => PodStatus.OutOfMemoryFailure(_pod.Watch.Pod, _slot.Name, code);

    public async Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel)
    {
        // All containers share one network, so the helper can check the port of a service that has no shell.
        var (container, script) = readiness.Port is { } port
            ? (PodLayout.Helper, ShellScript.ListensOn(port))
            : (_slot.Name, readiness.Command!);
        return (await _pod.RunAsync(container, [script], cancel)).Code == 0;
    }

    public Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel) =>
        _helper.ReadOutputsAsync(_slot, maxBytes, cancel);

    public async ValueTask DisposeAsync()
    {
        var isRunning = !Exit.IsCompleted;
        await _stop.CancelAsync();
        await Exit.IgnoreErrorsAsync();
        if (!_output.HasEnded && End is null && _pod.Watch.FatalError is null)
        {
            await _pod.StopContainerAsync(_slot);

            // A cancelled step must have stopped before the next step starts. There is no need to wait for a service.
            if (!_slot.IsDetached)
            {
                await _pod.Watch.UntilOrGoneAsync(_ => End is not null, StatusTimeout);
            }
        }

        if (isRunning)
        {
            await _follower.DrainAsync();
        }

        _output.Dispose();
        _stop.Dispose();
    }

    private async Task<int> FollowAsync()
    {
        try
        {
            await ReadLogAsync();
            var code = _output.HasEnded ? await _output.MarkedExitCode : End!.ExitCode;
            return code == 0 ? code : await ExplainAsync(code);
        }
        finally
        {
            if (!_stop.IsCancellationRequested)
            {
                _output.Dispose();
            }
        }
    }

    private async Task ReadLogAsync()
    {
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        var watching = CancelOnFatalErrorAsync(reading);
        try
        {
            await _follower.FollowAsync(reading.Token);
            _stop.Token.ThrowIfCancellationRequested();
            _pod.Watch.ThrowIfFailed();
        }
        finally
        {
            await reading.CancelAsync();
            await watching;
        }
    }

    private Task<bool> PauseAsync()
    {
        _stop.Token.ThrowIfCancellationRequested();
        return _pod.Watch.UntilAsync(_ => End is not null, ReconnectDelay, _stop.Token);
    }

    /// <summary>Cancels the read after the pod fails, because a stream from a lost node never ends.</summary>
    private async Task CancelOnFatalErrorAsync(CancellationTokenSource reading)
    {
        await _pod.Watch.UntilAsync(_ => false, TimeSpan.FromDays(40), reading.Token).IgnoreErrorsAsync();
        reading.CancelAfter(OutputFollower.DrainTimeout);
    }

    /// <summary>Waits for the node's status, which tells an OOM kill from the pod's termination.</summary>
    private async Task<int> ExplainAsync(int code)
    {
        await _pod.Watch.UntilAsync(_ => End is not null, StatusTimeout, _stop.Token);
        if (End is { Reason: "OOMKilled" })
        {
            Failure = OutOfMemoryFailure(code);
        }
        else if (code is 137 or 143 && !_output.HasEnded)
        {
            await _pod.Watch.UntilAsync(_ => false, OutputFollower.DrainTimeout, _stop.Token);
        }

        return code;
    }

    private Task<Stream> OpenLogAsync(bool follow, CancellationToken cancel) => _pod.Cluster.CallAsync(
        "read the container's log",
        token => _pod.Cluster.OpenAsync($"pods/{_pod.Name}/log?container={_slot.Name}&follow={follow}", token),
        cancel);

    private bool Write(ReadOnlyMemory<byte> bytes)
    {
        _ = _redirect?.TryWrite(bytes.Span) == true || _output.TryWrite(bytes.Span);
        return !_output.HasEnded;
    }

    private void WarnOfLoss() => (_redirect is { HasEnded: false } redirect ? redirect : _output).Log.Note(
        "warning: this log grew past the size at which the node begins a new file, so lines may be missing");
}
