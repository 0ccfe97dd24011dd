using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;
using Mynah.Runner.Backends.Local;
using Mynah.Runner.Host;

namespace Mynah.Cli.Commands;

/// <summary>
/// Chooses the backend for a local run. Connecting to the engine starts immediately, in parallel with the snapshot.
/// Without an engine, steps run on the host only if the user asked for that, or if every step's image is a shell.
/// </summary>
internal sealed class BackendChoice(
    BackendKind? asked,
    ClusterOptions? cluster,
    ScratchFolder scratch,
    CancellationToken cancel) : IAsyncDisposable
{
    private readonly Task<Parsed<IBackend>> _engine = asked == BackendKind.Local
        ? Task.FromResult<Parsed<IBackend>>(new Problem("none was asked for"))
        : Task.Run(() => ConnectAsync(asked ?? BackendKind.Docker, cluster, cancel), cancel);

    public async Task<Platform> PlatformAsync() =>
        (await _engine).IsGood(out var engine, out _) ? engine.Platform : Platform.Host;

    public async Task<IBackend> ChooseAsync(Plan plan, Project project)
    {
        var steps = plan.Workflows.SelectMany(workflow => workflow.Steps).Where(step => step.Skip is null).ToList();
        if ((await _engine).IsGood(out var engine, out var failure))
        {
            return Checked(engine, steps, project);
        }

        if (asked is not null && asked != BackendKind.Docker && asked != BackendKind.Local && steps.Count > 0)
        {
            throw new InputException($"there is no {asked.Requirement}: {failure.Message}");
        }

        if (asked != BackendKind.Local && steps.Count > 0)
        {
            var forContainer = steps.Find(step => !LocalBackend.IsForShell(step));
            if (asked == BackendKind.Docker || forContainer is not null)
            {
                throw NoEngine(failure, forContainer, project);
            }

            Messages.Note(
                $"there is no container engine ({failure.Message}), and every image is a shell, "
                + "so the steps run on this machine");
        }

        return Checked(new LocalBackend(scratch), steps, project);
    }

    public async ValueTask DisposeAsync()
    {
        await ((Task)_engine).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_engine.IsCompletedSuccessfully && (await _engine).IsGood(out var engine, out _))
        {
            await engine.DisposeAsync();
        }
    }

    private IBackend Checked(IBackend backend, List<Step> steps, Project project)
    {
        var name = (asked ?? BackendKind.Local).Name;
        var problems = steps
            .Select(step => backend.Refuses(step) is { } why
                ? Diagnostic.Error(step.Source, $"step \"{step.Name}\" cannot run on the {name} backend: {why}")
                : null)
            .OfType<Diagnostic>()
            .Distinct()
            .Select(project.Relocate)
            .ToList();
        return problems.Count == 0 ? backend : throw new InputException(problems);
    }

    private static InputException NoEngine(Problem failure, Step? step, Project project)
    {
        const string Ways =
            "install and start Docker or Podman (\"systemctl --user start podman.socket\"), or set DOCKER_HOST\n"
            + "to run the steps on this machine, with no isolation, pass --backend local";
        var what = $"there is no container engine: {failure.Message}";
        if (step is null)
        {
            return new InputException($"{what}\n{Ways}");
        }

        var diagnostic = Diagnostic.Error(step.Source, $"step \"{step.Name}\" needs a container, but {what}", Ways);
        return new InputException([project.Relocate(diagnostic)]);
    }

    private static Task<Parsed<IBackend>> ConnectAsync(
        BackendKind kind,
        ClusterOptions? cluster,
        CancellationToken cancel)
    {
        var docker = new DockerOptions(TimeProvider.System) { IsAboutToRun = true };
        return kind.ConnectAsync(new() { Docker = docker, Cluster = cluster, Warn = Messages.Warning }, cancel);
    }
}
