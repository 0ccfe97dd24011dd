using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Mynah.Cli.Settings;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Commands;

/// <summary>The addresses that a server listens on.</summary>
internal sealed class ListenSettings(Command command)
{
    private const int LegacyAgentPort = 9000;

    private readonly Setting<IPEndPoint> _listen =
        new Setting<IPEndPoint>("listen", Values.Listen) { LegacyName = "SERVER_ADDR" }
            .AddTo(command, "HOST:PORT", "Where it listens. Default: 127.0.0.1:8000; in its image, :8000");

    private readonly Setting<IPEndPoint> _agentListen =
        new Setting<IPEndPoint>("agent-listen", Values.Listen) { LegacyName = "GRPC_ADDR" }
            .AddTo(command, "HOST:PORT", "A second port, for agents only, as Woodpecker has");

    /// <summary>Set by Mynah's container image.</summary>
    public static Setting<bool> InContainer { get; } = new("in-container", Values.Flag);

    /// <param name="given">The command line.</param>
    /// <param name="options">The options, with the default for the main port.</param>
    /// <param name="hasLegacyAgents">
    /// Whether the agents are configured as for Woodpecker or Crow, and so use port 9000.
    /// </param>
    public ServerOptions Apply(ParseResult given, ServerOptions options, bool hasLegacyAgents)
    {
        var usual = InContainer.Or(given, false) ? new IPEndPoint(IPAddress.Any, options.Listen.Port) : options.Listen;
        var listen = _listen.Or(given, usual);
        var legacy = new IPEndPoint(listen.Address, LegacyAgentPort);
        var forAgents = _agentListen.OrNull(given) ?? (hasLegacyAgents && IsFree(legacy) ? legacy : null);
        return options with { Listen = listen, AgentListen = forAgents?.Port == listen.Port ? null : forAgents };
    }

    /// <summary>
    /// The user did not ask for port 9000, so the server must still start if another program uses it.
    /// </summary>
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
