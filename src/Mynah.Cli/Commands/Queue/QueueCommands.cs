using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Commands;

internal static class QueueCommands
{
    public static void Build(Command queue)
    {
        queue.Handle([], ShowQueueAsync);
        queue.Verb("pause", "Stop dispatching workflows", [], call =>
            call.DoAsync(HttpMethod.Post, "/api/queue/pause", "the queue is paused"));
        queue.Verb("resume", "Resume dispatching workflows", [], call =>
            call.DoAsync(HttpMethod.Post, "/api/queue/resume", "the queue runs"));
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
