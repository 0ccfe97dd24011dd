using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Mynah.Cli.Settings;
using Mynah.Server.Hosting;

namespace Mynah.Cli.Serving;

/// <summary>Where a server listens.</summary>
internal sealed class ListenSettings(Command command)
{
    private const int WoodpeckersAgentPort = 9000;

    private readonly Setting<IPEndPoint> _listen =
        new Setting<IPEndPoint>("listen", Values.Listen) { Theirs = "SERVER_ADDR" }
            .AddTo(command, "HOST:PORT", "Where it listens. Default: 127.0.0.1:8000; in its image, :8000");

    private readonly Setting<IPEndPoint> _agentListen =
        new Setting<IPEndPoint>("agent-listen", Values.Listen) { Theirs = "GRPC_ADDR" }
            .AddTo(command, "HOST:PORT", "A second port, for agents only, as Woodpecker has");

    /// <summary>Mynah's image sets it.</summary>
    public static Setting<bool> InContainer { get; } = new("in-container", Values.Flag);

    /// <param name="given">The command line.</param>
    /// <param name="options">With the default for the main port.</param>
    /// <param name="hasTheirAgents">Its agents were Woodpecker's or Crow's, and so dial port 9000.</param>
    public ServerOptions Apply(ParseResult given, ServerOptions options, bool hasTheirAgents)
    {
        var usual = InContainer.Or(given, false) ? new IPEndPoint(IPAddress.Any, options.Listen.Port) : options.Listen;
        var listen = _listen.Or(given, usual);
        var theirs = new IPEndPoint(listen.Address, WoodpeckersAgentPort);
        var forAgents = _agentListen.OrNull(given) ?? (hasTheirAgents && IsFree(theirs) ? theirs : null);
        return options with { Listen = listen, AgentListen = forAgents?.Port == listen.Port ? null : forAgents };
    }

    /// <summary>Nobody asked for that port, so another program that has it must not stop the server.</summary>
    private static bool IsFree(IPEndPoint address)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(address);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
