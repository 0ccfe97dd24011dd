using k8s.Models;
using Mynah.Kubernetes.Api;
using Mynah.Kubernetes.Pods;
using Mynah.Kubernetes.Specs;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Steps;

/// <summary>Follows a container's output to its end, however often the connection drops.</summary>
internal sealed class RunningContainer : IRunningStep
{
    public static readonly TimeSpan LastWords = TimeSpan.FromSeconds(3);

    // How long a node may take to report what has already happened.
    private static readonly TimeSpan Report = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource _stop = new();
    private readonly WorkflowPod _pod;
    private readonly Keeper _keeper;
    private readonly Slot _slot;
    private readonly StepOutput _output;
    private readonly IOutputReader _reader;
    private volatile StepOutput? _guest;

    public RunningContainer(WorkflowPod pod, Keeper keeper, Slot slot, StepOutput output)
    {
        (_pod, _keeper, _slot, _output) = (pod, keeper, slot, output);
        _reader = keeper.Drains(slot)
            ? new Spool(pod, Places.SpoolOf(slot.Name), Write)
            : new LogReader(OpenLogAsync, Write, WarnOfLoss);
        Exit = Task.Run(FollowAsync);
    }

    public Task<int> Exit { get; }

    public StepException? Failure { get; private set; }

    private V1ContainerStateTerminated? End => _pod.Watch.Pod.StateOf(_slot.Name)?.Terminated;

    /// <summary>Gives the container's output to a step that runs in it, until that step ends.</summary>
    public void Lend(StepOutput guest) => _guest = guest;

    public StepException OutOfMemoryFailure(int code) => Reasons.OutOfMemoryFailure(_pod.Watch.Pod, _slot.Name, code);

    public async Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel)
    {
        // All containers share one network, so the keeper sees the port of a service that has no shell.
        var (container, script) = readiness.Port is { } port
            ? (Places.Keeper, ShellScript.ListensOn(port))
            : (_slot.Name, readiness.Command!);
        return (await _pod.RunAsync(container, [script], cancel)).Code == 0;
    }

    public Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel) =>
        _keeper.ReadOutputsAsync(_slot, maxBytes, cancel);

    public async ValueTask DisposeAsync()
    {
        var isAtWork = !Exit.IsCompleted;
        await _stop.CancelAsync();
        await Exit.SettleAsync();
        if (!_output.Marked.IsCompleted && End is null && _pod.Watch.Doom is null)
        {
            await _pod.HoldAsync(_slot);

            // A step that is still at work must be gone before the next starts. A service holds nobody up.
            await (_slot.IsDetached ? Task.CompletedTask : _pod.Watch.UntilOrGoneAsync(_ => End is not null, Report));
        }

        if (isAtWork)
        {
            using var brief = new CancellationTokenSource(LastWords);
            await _reader.ReadAsync(follow: false, brief.Token).SettleAsync();
        }

        _output.Dispose();
        _stop.Dispose();
    }

    private async Task<int> FollowAsync()
    {
        try
        {
            await ReadLogAsync();
            var code = _output.Marked.IsCompleted ? await _output.Marked : End!.ExitCode;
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

    /// <summary>A stream ends in the same way when it is dropped, so only one opened after the end is whole.</summary>
    private async Task ReadLogAsync()
    {
        using var doomed = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        var watching = CutOnDoomAsync(doomed);
        try
        {
            for (var hadEnded = false; !hadEnded && !_output.Marked.IsCompleted;)
            {
                hadEnded = End is not null;
                try
                {
                    await _reader.ReadAsync(follow: !hadEnded, doomed.Token);
                }
                catch (Exception error) when (Cluster.IsFailure(error) || _pod.Watch.Doom is not null)
                {
                    hadEnded = false;
                }

                var pause = hadEnded || _output.Marked.IsCompleted ? TimeSpan.Zero : Cluster.Pause * 3;
                _stop.Token.ThrowIfCancellationRequested();
                await _pod.Watch.UntilAsync(_ => End is not null, pause, _stop.Token);
            }
        }
        finally
        {
            await doomed.CancelAsync();
            await watching;
        }
    }

    /// <summary>The stream from a node that is lost never ends by itself.</summary>
    private async Task CutOnDoomAsync(CancellationTokenSource doomed)
    {
        await _pod.Watch.UntilAsync(_ => false, TimeSpan.FromDays(40), doomed.Token).SettleAsync();
        doomed.CancelAfter(LastWords);
    }

    /// <summary>Only the node knows whether a process was killed for its memory, or because the pod is going.</summary>
    private async Task<int> ExplainAsync(int code)
    {
        await _pod.Watch.UntilAsync(_ => End is not null, Report, _stop.Token);
        if (End is { Reason: "OOMKilled" })
        {
            Failure = OutOfMemoryFailure(code);
        }
        else if (code is 137 or 143 && !_output.Marked.IsCompleted)
        {
            await _pod.Watch.UntilAsync(_ => false, LastWords, _stop.Token);
        }

        return code;
    }

    private Task<Stream> OpenLogAsync(bool follow, CancellationToken cancel) => _pod.Cluster.CallAsync(
        "read the container's log",
        token => _pod.Cluster.OpenAsync($"pods/{_pod.Name}/log?container={_slot.Name}&follow={follow}", token),
        cancel);

    private bool Write(ReadOnlyMemory<byte> bytes)
    {
        _ = _guest?.TryWrite(bytes.Span) == true || _output.TryWrite(bytes.Span);
        return !_output.Marked.IsCompleted;
    }

    private void WarnOfLoss() => (_guest is { Marked.IsCompleted: false } guest ? guest : _output).Log.Note(
        "warning: this log grew past the size at which the node begins a new file, so lines may be missing");
}
