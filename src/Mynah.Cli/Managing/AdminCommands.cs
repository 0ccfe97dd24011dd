using System.CommandLine;
using Mynah.Cli.Commands;
using Mynah.Cli.Terminals;
using Mynah.Cli.Verbs;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Managing;

/// <summary>The commands about a whole server.</summary>
internal static class AdminCommands
{
    public static void Fill(Command admin)
    {
        SecretCommands.Fill(admin.Noun("secret", "Manage global secrets"), Level.Global);
        RegistryCommands.Fill(admin.Noun("registry", "Manage global registries"), Level.Global);
        UserCommands.Fill(admin.Noun("user", "Manage users"));
        OrgCommands.Fill(admin.Noun("org", "Manage organisations"));
    }

    public static void FillQueue(Command queue)
    {
        queue.Does([], ShowQueueAsync);
        queue.Verb("pause", "Hand out no more workflows", [], call =>
            call.DoAsync(HttpMethod.Post, "/api/queue/pause", "the queue is paused"));
        queue.Verb("resume", "Hand out workflows again", [], call =>
            call.DoAsync(HttpMethod.Post, "/api/queue/resume", "the queue runs"));
    }

    public static void FillAudit(Command audit)
    {
        var actor = Options.Text("--actor", "USER", "Only this user's");
        var action = Options.Text("--action", "NAME", "Only this action, such as secret.create");
        var limit = Options.Text("--limit", "N", "The most to list; 0 for all. Default: 100");
        var layout = new Layout<AuditEntry>
        {
            { "Time", entry => Cells.Time(entry.Time) },
            { "Actor", entry => entry.Actor },
            { "Action", entry => entry.Action },
            { "Subject", entry => entry.Subject },
            { "Detail", entry => entry.Detail },
        };
        audit.Does([actor, action, limit], call =>
        {
            var route = "/api/audit".With(("actor", call[actor]), ("action", call[action]));
            var entries = call.ListAsync<AuditEntry>(route).DistinctBy(entry => entry.Id);
            return call.PrintAsync(entries.AtMost(call.Number(limit) ?? 100), layout);
        });
    }

    private static async Task ShowQueueAsync(Call call)
    {
        var queue = await call.GetAsync<QueueInfo>("/api/queue/info");
        if (call.WantsJson)
        {
            Printer.Json(queue);
            return;
        }

        List<QueueTask> tasks = [.. queue.Running, .. queue.Pending, .. queue.WaitingOnDeps];
        var names = new Dictionary<long, string>();
        foreach (var id in tasks.Select(task => task.RepoId).Distinct())
        {
            names[id] = (await call.RepositoryAsync($"{id}")).FullName;
        }

        call.Print(tasks, new Layout<QueueTask>
        {
            { "Repository", task => names[task.RepoId] },
            { "Pipeline", task => task.PipelineNumber },
            { "Workflow", task => task.Name },
            { "Created", task => Cells.Time(task.Created) },
            { "State", task => task.Reason ?? $"running on {task.AgentName}" },
        });
        var (room, pending, waiting, running) = queue.Stats;
        Messages.Note(
            $"{running} running, {pending} waiting for an agent, {waiting} for others; agents have room for {room}"
            + (queue.Paused ? "; the queue is paused" : ""));
    }
}
