using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends.Docker;

internal sealed class DockerSandbox : ISandbox
{
    private readonly WorkflowResources _resources;
    private readonly Workflow _workflow;
    private readonly SharedFolders? _shared;
    private readonly StepContainers _containers;
    private readonly MainContainer _main;

    public DockerSandbox(WorkflowResources resources, Images images, Workflow workflow)
    {
        _resources = resources;
        _workflow = workflow;
        _shared = workflow.Workspace is { } workspace
            ? new SharedFolders(resources, images, workspace, workflow.Steps)
            : null;
        var needed = new WorkflowImages(images, workflow, hasHostMounts: resources.Limits.Volumes.Count > 0);
        _containers = new StepContainers(resources, needed, _shared)
        {
            // Podman cannot remove a container while other containers share its network.
            NamespacePool = !resources.Engine.IsPodman && NetworkNamespacePool.Supports(workflow)
                ? new NetworkNamespacePool()
                : null,
        };
        _main = new MainContainer(_containers, workflow);
    }

    public IFileTree Files => _shared ?? (IFileTree)_main.Files;

    public StepPaths PathsOf(int step) =>
        new(_workflow.Workspace.CheckoutFor(_workflow.Steps[step].ContainerOrNull()), StartGate.OutputFile);

    public IPreparedStep Prepare(int step) => _workflow.Steps[step].Action switch
    {
        RunContainer => new PreparedContainer(_containers, _workflow, _workflow.Steps[step]),
        StartMain main => new UnpreparedStep((start, cancel) => _main.StartAsync(main, start, cancel)),
        RunInMain run => new UnpreparedStep((start, cancel) => _main.RunAsync(step, run, start, cancel)),
        _ => throw new ArgumentException("the step runs no process", nameof(step)),
    };

    public Task OpenShellAsync(int step, StepStart start, ITerminal terminal, CancellationToken cancel) =>
        _workflow.Steps[step].Action is RunContainer run
            ? new DebugShell(terminal, start, cancel).OpenAsync(_containers, run.Container)
            : new DebugShell(terminal, start, cancel).OpenAsync(_main, _workflow.Steps[step].Action as RunInMain);

    public async ValueTask DisposeAsync()
    {
        await _containers.Images.DisposeAsync();
        await _resources.DisposeAsync();
        _containers.NamespacePool?.Dispose();
    }
}
