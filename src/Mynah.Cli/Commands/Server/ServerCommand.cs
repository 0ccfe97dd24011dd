using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Runner.Secrets;
using Mynah.Server.Host;
using Mynah.Server.Platform;

namespace Mynah.Cli.Commands;

internal sealed class ServerCommand : Command
{
    private readonly ServerSettings _server;
    private readonly Setting<bool> _noAgent;
    private readonly AgentSettings _agent;

    public ServerCommand()
        : base("server", "Run a server, with a git endpoint and an agent of its own")
    {
        _server = new ServerSettings(this);
        _noAgent = new Setting<bool>("no-agent", Values.Flag)
            .AddFlagTo(this, "Run no agent of its own; the options below are that agent's");
        _agent = new AgentSettings(this);
        SetAction(ServerBinary.IsSeparate ? ServerBinary.ExecAsync : RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken stop)
    {
        try
        {
            await ServeAsync(given, stop);
        }
        catch (StartupException error)
        {
            throw new InputException(error.Message);
        }
    }

    private async Task ServeAsync(ParseResult given, CancellationToken stop)
    {
        var options = _server.Read(given);
        var runAgent = _noAgent.Or(given, _agent.LacksEngineInImage(given)) ? null : _agent.Prepare(given);
        foreach (var warning in Variables.UnusedWarnings("this server"))
        {
            Messages.Warning(warning);
        }

        using var memory = new IdleMemory();
        await using var server = await MynahServer.StartAsync(options, stop);
        var second = options.AgentListen is null ? "" : $"Agents may also use port {options.AgentListen.Port}\n";
        Messages.Result($"Mynah is listening at {server.Url}\n{second}\n{await server.WelcomeAsync()}\n");
        if (runAgent is not null)
        {
            // The built-in agent drains first, while the server can still record the workflows' results.
            var folder = Path.Combine(options.DataFolder, "agent");
            await runAgent([server.LocalUrl], new Secret(server.BuiltInAgentSecret), folder, stop);
        }

        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
