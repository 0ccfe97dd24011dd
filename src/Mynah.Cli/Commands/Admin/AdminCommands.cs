using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>The <c>admin</c>, <c>queue</c> and <c>audit</c> commands.</summary>
internal static class AdminCommands
{
    public static void Build(Command admin)
    {
        SecretCommands.Build(admin.Group("secret", "Manage global secrets"), Level.Global);
        RegistryCommands.Build(admin.Group("registry", "Manage global registries"), Level.Global);
        UserCommands.Build(admin.Group("user", "Manage users"));
        OrgCommands.Build(admin.Group("org", "Manage organisations"));
    }

    public static void BuildQueue(Command queue)
    {
        queue.Handle([], ShowQueueAsync);
        queue.Verb("pause", "Hand out no more workflows", [], call =>
            call.DoAsync(HttpMethod.Post, "/api/queue/pause", "the queue is paused"));
        queue.Verb("resume", "Hand out workflows again", [], call =>
            call.DoAsync(HttpMethod.Post, "/api/queue/resume", "the queue runs"));
    }

    public static void BuildAudit(Command audit)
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
        audit.Handle([actor, action, limit], call =>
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
