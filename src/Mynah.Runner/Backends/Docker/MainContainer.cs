using System.Text;
using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends.Docker;

/// <summary>The container in which all steps run, for workflows that have a main container.</summary>
internal sealed class MainContainer(StepContainers containers, Workflow workflow)
{
    private const string ScriptFolder = "/.mynah-steps";

    // The shell waits for a child, and so also reaps orphans. The child reads stdin, so the container exits when the
    // runner does. The loop replaces the child if a step kills it.
    private const string Idle = "while :; do (read line); [ $? -gt 128 ] || exit; done 2>/dev/null";

    private Running? _running;

    public ContainerFiles Files => Current.Files;

    private Running Current => _running ?? throw new StepException(Fault.Step, "the main container is not running");

    public async Task<IRunningStep> StartAsync(StartMain main, StepStart start, CancellationToken cancel)
    {
        var image = await containers.Images.EnsureAsync(main.Container, start.Log, cancel);
        var started = await StartContainerAsync(main.Container, image, start, cancel);
        var running = new RunningContainer(containers.Resources, started, start.Log, mark: null);
        try
        {
            var files = new ContainerFiles(containers.Resources, started.Container);
            var user = main.User ?? image.Config.User ?? "";
            var account = await ContainerUser.FindAsync(files, user, cancel);
            var home = start.Environment.GetValueOrDefault("HOME") ?? image.Variable("HOME") ?? account.Home;
            var directory = UnixPath.Resolve(image.Directory, main.Directory, home);
            files = files with { Start = directory, Home = home, Owner = account.Owner };

            await files.WriteAsync(directory, AsyncEnumerable.Empty<FileEntry>(), cancel);
            await files.PutAsync("/", Scripts().ToAsyncEnumerable(), cancel);
            _running = new Running(files, image, user);
            containers.Main = started.Container;
            return running;
        }
        catch
        {
            await running.DisposeAsync();
            throw;
        }
    }

    public async Task<IRunningStep> RunAsync(int step, RunInMain run, StepStart start, CancellationToken cancel)
    {
        var command = Command(run, start);
        command.Cmd = [.. run.Shell, $"{ScriptFolder}/{step}"];
        command.TTY = run.Terminal;
        if (run.Directory is not null && await Files.KindAsync($"{command.WorkingDir}/.", cancel) is null)
        {
            throw new StepException(Fault.Step, $"there is no folder {command.WorkingDir} to run in");
        }

        var execution = await ExecuteAsync(command, cancel);
        return new RunningCommand(Files.Container, execution, start.Log, containers.Resources.Limits);
    }

    /// <summary>Returns exec parameters with the step's user, folder and variables.</summary>
    public ContainerExecCreateParameters Command(RunInMain? run, StepStart start) => new()
    {
        User = Current.User,
        Env = ContainerSettings.Variables(start.Environment),
        WorkingDir = run?.Directory is { } own
            ? UnixPath.Resolve(Current.Image.Directory, own, Files.Home)
            : Files.Start,
    };

    public async Task<DockerExec> ExecuteAsync(ContainerExecCreateParameters command, CancellationToken cancel)
    {
        try
        {
            return await Files.Container.ExecuteAsync(command, cancel);
        }
        catch (StepException error) when (Engine.StatusOf(error) == System.Net.HttpStatusCode.Conflict)
        {
            throw new StepException(
                Fault.Step,
                "the main container has stopped; its entrypoint must keep running",
                error);
        }
    }

    private async Task<StartedContainer> StartContainerAsync(
        Container main,
        Image image,
        StepStart start,
        CancellationToken cancel)
    {
        if (main.Entrypoint.Count > 0)
        {
            return await StartAsAsync([.. main.Entrypoint]);
        }

        try
        {
            return await StartAsAsync([StartGate.Shell, "-c", Idle]);
        }
        catch (StepException error)
            when (DockerContainer.LacksProgram(error) && Commands().FirstOrDefault().Run is { } first)
        {
            // The image has no shell, so keep the container alive with the steps' interpreter, waiting on stdin.
            return await StartAsAsync([first.Shell[0]]);
        }

        Task<StartedContainer> StartAsAsync(string[] program)
        {
            var variables = ContainerSettings.Variables(start.Environment);
            var launch =
                new LaunchOptions(settings => settings.WithInput(program).Env = variables, Home: null, start.Log);
            return containers.StartAsync(main, image, launch, cancel);
        }
    }

    private IEnumerable<(int Id, RunInMain Run)> Commands() => workflow.Steps
        .Index()
        .Where(step => step.Item.Action is RunInMain)
        .Select(step => (step.Index, (RunInMain)step.Item.Action));

    /// <summary>All scripts are copied at once, because one copy takes longer than a short step.</summary>
    private IEnumerable<FileEntry> Scripts() => Commands()
        .Select(step => FileEntry.Of(
            $"{ScriptFolder[1..]}/{step.Id}",
            Encoding.UTF8.GetBytes(step.Run.Script + "\n"),
            Modes.Folder))
        .Prepend(new FileEntry(ScriptFolder[1..], FileKind.Directory, Modes.Folder));

    private sealed record Running(ContainerFiles Files, Image Image, string User);
}
