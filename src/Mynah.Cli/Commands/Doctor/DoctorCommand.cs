using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Scheduling;
using Mynah.Server.Admin.Doctor;

namespace Mynah.Cli.Commands;

/// <summary>Accepts all server options, so the user can replace "server" with "doctor" in any command line.</summary>
internal sealed class DoctorCommand : Command
{
    private readonly ServerSettings _server;
    private readonly Setting<bool> _noAgent;
    private readonly AgentSettings _agent;
    private readonly Palette _palette = Palette.For(Libc.Output);
    private bool _hasFailed;

    public DoctorCommand()
        : base("doctor", "Check git, the engine, the database, the storage and the forges, with a server's options")
    {
        _server = new ServerSettings(this);
        _noAgent = new Setting<bool>("no-agent", Values.Flag).AddFlagTo(this, "Do not check where steps would run");
        _agent = new AgentSettings(this);
        SetAction(ServerBinary.IsSeparate ? (_, _) => throw ServerBinary.Exec() : RunAsync);
    }

    private async Task<int> RunAsync(ParseResult given, CancellationToken cancel)
    {
        var options = _server.Read(given);
        var hasAgent = !_noAgent.Or(given, _agent.LacksEngineInImage(given));
        _ = hasAgent ? _agent.Prepare(given) : null;
        foreach (var warning in Variables.UnusedWarnings("a server"))
        {
            Messages.Warning(warning);
        }

        Show(await MachineChecks.GitAsync(cancel));
        if (hasAgent)
        {
            var (backend, cluster) = _agent.Backend(given);
            Show(await MachineChecks.BackendAsync(backend, cluster, cancel));
        }

        await new Checkup(options).RunAsync(Show, cancel);
        return _hasFailed ? ExitCodes.Failed : 0;
    }

    private void Show(Finding finding)
    {
        var verdict = finding.Remedy is null ? _palette.Of(Status.Success, "ok  ") : _palette.Red("FAIL");
        Messages.Result($"{verdict}  {finding.Subject,-15} {DiagnosticText.Sanitize(finding.Text)}");
        if (finding.Remedy is { } remedy)
        {
            _hasFailed = true;
            Messages.Result($"{"",22}To mend it: {remedy}");
        }
    }
}
