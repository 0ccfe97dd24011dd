using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class AuditCommand
{
    public static void Build(Command audit)
    {
        var actor = Options.Text("--actor", "USER", "Only this user's");
        var action = Options.Text("--action", "NAME", "Only this action, such as secret.create");
        var limit = Options.Text("--limit", "N", "Maximum number of results; 0 for all. Default: 100");
        var layout = new Layout<AuditEntry>
        {
            { "Time", entry => Cells.Time(entry.Time) },
            { "Actor", entry => entry.Actor },
            { "Action", entry => entry.Action },
            { "Subject", entry => entry.Subject },
            { "Detail", entry => entry.Detail },
        };
        audit.Handle([actor, action, limit], call =>
        {
            var route = "/api/audit".With(("actor", call[actor]), ("action", call[action]));
            var entries = call.ListAsync<AuditEntry>(route).DistinctBy(entry => entry.Id);
            return call.PrintAsync(entries.AtMost(call.Number(limit) ?? 100), layout);
        });
    }
}
