using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Serving;

internal sealed class AgentCommand : Command
{
    private readonly Setting<string> _secret = new("agent-secret", Values.Text);
    private readonly Setting<List<Uri>> _servers;
    private readonly Setting<string> _data;
    private readonly AgentSettings _agent;

    public AgentCommand()
        : base("agent", "Run workflows for a server. MYNAH_AGENT_SECRET holds its secret, or this agent's token")
    {
        _servers = new Setting<List<Uri>>("server", Values.Urls)
            .AddTo(this, "URL[,URL…]", "The server; several are tried in turn");
        _data = new Setting<string>("data", Values.Text)
            .AddTo(this, "DIR", "Its data folder. Default: ~/.local/share/mynah/agent");
        _agent = new AgentSettings(this);
        SetAction(RunAsync);
    }

    private Task RunAsync(ParseResult given, CancellationToken drain) => _agent.Prepare(given)(
        _servers.OrNull(given) ?? throw new RefusalException("name the server with --server URL"),
        new Secret(_secret.OrNull(given) ?? throw new RefusalException(
            "set MYNAH_AGENT_SECRET to the server's agent secret, or to an agent's token")),
        _data.Or(given, DataFolders.Default("agent")),
        drain);
}
