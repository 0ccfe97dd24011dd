using Mynah.Kubernetes.Pods;
using Mynah.Kubernetes.Specs;
using Mynah.Kubernetes.Steps;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Kubernetes;

/// <summary>A workflow's pod. Steps need no preparation, because the pod starts with all its containers.</summary>
internal sealed class KubernetesSandbox(WorkflowPod pod, Workflow workflow, List<Slot> slots, ClusterOptions options)
    : ISandbox
{
    private readonly HelperContainer _helper = new(pod, workflow, options);
    private readonly ContainerStarter _starter = new(pod, options);
    private readonly List<Slot> _unused = [.. slots];
    private MainContainer? _main;

    public IFileTree Files => workflow.Workspace is null ? Main.Files : _helper.Files;

    private MainContainer Main => _main ?? throw new StepException(Fault.Step, "the main container is not running");

    public async Task StartAsync(CancellationToken cancel)
    {
        await _starter.AwaitPodAsync(cancel);
        await _helper.PrepareAsync(slots, cancel);
    }

    public StepPaths PathsOf(int step) => new(
        workflow.Workspace.CheckoutFor(workflow.Steps[step].ContainerOrNull()),
        $"{PodLayout.OwnFolder}/{PodLayout.OutputFile}");

    public IPreparedStep Prepare(int step) => new UnpreparedStep(async (start, cancel) =>
        workflow.Steps[step].Action switch
        {
            RunInMain run => await Main.RunAsync(step, run, start, cancel),
            StartMain main => await StartMainAsync(step, main, start, cancel),
            _ => (await StartContainerAsync(step, start, cancel)).Running,
        });

    public Task OpenShellAsync(int step, StepStart start, ITerminal terminal, CancellationToken cancel) =>
        throw new StepException(Fault.Step, "a pod cannot start a step's container again; debug it with Docker");

    public ValueTask DisposeAsync() => pod.DisposeAsync();

    private async Task<IRunningStep> StartMainAsync(int step, StartMain main, StepStart start, CancellationToken cancel)
    {
        var (slot, running) = await StartContainerAsync(step, start, cancel);
        try
        {
            var files = new PodFiles(pod, slot.Name, PodLayout.Busybox, path => path);
            _main = await MainContainer.SetUpAsync(running, files, (workflow, main, start), cancel);
            return running;
        }
        catch
        {
            await running.DisposeAsync();
            throw;
        }
    }

    private async Task<(Slot Slot, RunningContainer Running)> StartContainerAsync(
        int step,
        StepStart start,
        CancellationToken cancel)
    {
        var slot = Take(step, isFallback: false);
        var mark = slot.RunsScript ? new EndMark() : null;
        foreach (var warning in slot.AllowedOptions.Warnings)
        {
            start.Log.Note(warning);
        }

        var variables = StepSecret.For(workflow, slot, start, mark);
        try
        {
            await _starter.ReleaseAsync(slot, variables, start.Log, cancel);
        }
        catch (StepException error)
            when (slot.IsPrivileged && error.Message.Contains("unable to apply caps", StringComparison.Ordinal))
        {
            start.Log.Note("warning: the node lacks a capability, so this container gets the others, and no devices");
            slot = Take(step, isFallback: true);
            await _starter.ReleaseAsync(slot, variables, start.Log, cancel);
        }

        return (slot, new RunningContainer(pod, _helper, slot, new StepOutput(start.Log, mark)));
    }

    private Slot Take(int step, bool isFallback)
    {
        lock (_unused)
        {
            var slot = _unused.First(slot => slot.Id == step && slot.IsFallback == isFallback);
            _unused.Remove(slot);
            return slot;
        }
    }
}
