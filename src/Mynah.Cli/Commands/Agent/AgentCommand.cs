using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Commands;

internal sealed class AgentCommand : Command
{
    private readonly Setting<string> _secret = new("agent-secret", Values.Text);
    private readonly Setting<bool> _isSecure = new("grpc-secure", Values.Flag);
    private readonly Setting<string> _servers;
    private readonly Setting<string> _data;
    private readonly AgentSettings _agent;

    public AgentCommand()
        : base("agent", "Run workflows for a server. MYNAH_AGENT_SECRET holds its secret, or this agent's token")
    {
        _servers = new Setting<string>("server", Values.Text)
            .AddTo(this, "URL[,URL…]", "The server; several are tried in order");
        _data = new Setting<string>("data", Values.Text)
            .AddTo(this, "DIR", "Its data folder. Default: ~/.local/share/mynah/agent");
        _agent = new AgentSettings(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken drain)
    {
        var run = _agent.Prepare(given);
        var scheme = _isSecure.Or(given, false) ? "https" : "http";
        if (!_servers.IsSet(given, text => Values.Urls(text, scheme), out var servers))
        {
            throw new InputException("name the server with --server URL");
        }

        var secret = _secret.OrNull(given) ?? throw new InputException(
            "set MYNAH_AGENT_SECRET to the server's agent secret, or to an agent's token");
        var folder = _data.Or(given, UserFolders.Data("agent"));
        foreach (var warning in Variables.UnusedWarnings("this agent"))
        {
            Messages.Warning(warning);
        }

        using var memory = new IdleMemory();
        await run(servers, new Secret(secret), folder, drain);
    }
}
