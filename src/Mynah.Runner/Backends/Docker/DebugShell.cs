using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Connects the user's terminal to a shell in a container.</summary>
internal sealed class DebugShell(ITerminal terminal, StepStart start, CancellationToken cancel)
{
    private const string BestShell = "command -v bash >/dev/null && exec bash; exec /bin/sh";

    private static readonly TimeSpan ResizeInterval = TimeSpan.FromMilliseconds(250);

    private bool HasTerminal => terminal.Size is not null;

    private List<string> Variables =>
    [
        $"TERM={Environment.GetEnvironmentVariable("TERM") ?? "xterm"}",
        .. ContainerSettings.Variables(start.Environment),
    ];

    /// <summary>Opens the shell in a new container with the step's settings.</summary>
    public async Task OpenAsync(StepContainers containers, Container wanted)
    {
        var image = await containers.Images.EnsureAsync(wanted with { Pull = PullPolicy.IfMissing }, start.Log, cancel);
        var launch = new LaunchOptions(Complete, start.Environment.GetValueOrDefault("HOME"), start.Log);
        var shell = await containers.StartAsync(wanted with { Hostname = null }, image, launch, cancel);
        using var attachment = shell.Attachment;
        await JoinAsync(attachment, shell.Container.ResizeAsync);
        await shell.Container.RemoveAsync();

        void Complete(CreateContainerParameters settings)
        {
            settings.WithInput(StartGate.Shell, "-c", BestShell).Tty = HasTerminal;
            settings.Env = Variables;
        }
    }

    /// <summary>Opens the shell in the main container, in the state that the step left.</summary>
    public async Task OpenAsync(MainContainer main, RunInMain? run)
    {
        var command = main.Command(run, start);
        command.Cmd = [StartGate.Shell, "-c", BestShell];
        command.Env = Variables;
        command.TTY = HasTerminal;
        command.AttachStdin = true;
        using var execution = await main.ExecuteAsync(command, cancel);
        await JoinAsync(execution.Attachment, execution.ResizeAsync);
    }

    private async Task JoinAsync(Attachment shell, Func<ContainerResizeParameters, CancellationToken, Task> resize)
    {
        using var keys = terminal.PassKeysThrough();
        using var session = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var feeding = Task.WhenAll(TypeAsync(shell, session.Token), FollowSizeAsync(resize, session.Token));
        try
        {
            await shell.ReadAsync(
                (bytes, _) =>
                {
                    terminal.Write(bytes);
                    return true;
                },
                cancel);
        }
        finally
        {
            await session.CancelAsync();
            await feeding.IgnoreErrorsAsync();
        }
    }

    private async Task TypeAsync(Attachment shell, CancellationToken session)
    {
        var buffer = new byte[4096];
        while (await terminal.ReadAsync(buffer, session) is > 0 and var count)
        {
            await shell.WriteAsync(buffer[..count], session);
        }

        shell.EndInput();
    }

    private async Task FollowSizeAsync(
        Func<ContainerResizeParameters, CancellationToken, Task> resize,
        CancellationToken session)
    {
        for ((int, int)? known = null; terminal.Size is var (columns, rows); await Task.Delay(ResizeInterval, session))
        {
            if (known != (columns, rows))
            {
                known = (columns, rows);
                await resize(new ContainerResizeParameters { Width = columns, Height = rows }, session);
            }
        }
    }
}
