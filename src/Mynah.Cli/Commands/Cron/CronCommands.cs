using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class CronCommands
{
    private static readonly Operand Job = new("NAME", "The job's name");
    private static readonly Option<string> Id = Options.Text("--id", "ID", "The job's id, in place of its name");
    private static readonly Option<string> Named = Options.Text("--name", "NAME", "Same as the argument NAME");
    private static readonly Option<string> NewName = Options.Text("--name", "NAME", "Rename it").Alias("--new-name");
    private static readonly Option<string> Branch = Options.Text("--branch", "NAME", "Default: the default branch");
    private static readonly Option<string[]> Variables = Options.List("--var", "K=V", "A variable for its pipelines");

    private static readonly Option<string> Zone =
        Options.Text("--timezone", "ZONE", "Such as Europe/Rome. Default: UTC");

    private static readonly Option<bool> Enabled =
        Options.Flag("--enabled", "Whether it runs; --enabled=false stops it");

    private static readonly Option<string> Schedule =
        Options.Text("--schedule", "SCHEDULE", "Five or six fields, or a form such as @daily or @every 2h");

    private static readonly Layout<CronInfo> Layout = new()
    {
        { "Id", job => job.Id },
        { "Name", job => job.Name },
        { "Schedule", job => job.Schedule },
        { "Zone", job => job.Timezone },
        { "Branch", job => job.Branch },
        { "Enabled", job => job.Enabled },
        { "Next", job => Cells.Time(job.NextExec) },
        { "Variables", job => job.Variables, true },
        { "Last", job => Cells.Time(job.LastExec), true },
        { "Last pipeline", job => job.LastPipeline, true },
        { "Last error", job => job.LastError, true },
    };

    public static void Build(Command cron)
    {
        Symbol[] one = [Operand.Repository, Job, Id];
        Symbol[] settings = [Schedule, Zone, Branch, Enabled, Variables];
        cron.Verb("list ls", "List a repository's cron jobs", [Operand.Repository], async call =>
            await call.PrintAsync(call.ListAsync<CronInfo>(await call.RepositoryRouteAsync("/cron")), Layout));
        cron.Verb("show", "Show a cron job", one, async call =>
            await call.PrintAsync(call.GetAsync<CronInfo>(await RouteAsync(call)), Layout));
        cron.Verb("add create", "Add a cron job", [Operand.Repository, Job, Named, .. settings], async call =>
        {
            var body = Read(call, call.Require(Job, Named), call.Require(Schedule));
            await call.PrintAsync(call.PostAsync<CronInfo>(await call.RepositoryRouteAsync("/cron"), body), Layout);
        });
        cron.Verb("update", "Update a cron job", [.. one, NewName, .. settings], async call =>
        {
            var body = Read(call, call[NewName], call[Schedule]);
            await call.PrintAsync(call.PatchAsync<CronInfo>(await RouteAsync(call), body), Layout);
        });
        cron.Verb("run", "Start a cron job's pipeline now", one, async call =>
            await PipelineCommands.StartAsync(call, await RouteAsync(call)));
        cron.Verb("remove rm delete", "Remove a cron job", one, async call =>
            await call.DeleteAsync(await RouteAsync(call), $"the cron job {call.Require(Job, Id)}"));
    }

    private static HttpContent Read(Call call, string? name, string? schedule)
    {
        // In the API an empty branch means "unchanged", and HEAD means the default branch.
        var branch = call[Branch] is "" ? "HEAD" : call[Branch];
        return ApiClient.Json(new CronChange(name, schedule, call[Zone], branch, call[Enabled], call.Map(Variables)));
    }

    private static async Task<string> RouteAsync(Call call)
    {
        var (name, jobs) = (call.Require(Job, Id), await call.RepositoryRouteAsync("/cron"));
        var id = call.Number(Id)
            ?? (await call.ListAsync<CronInfo>(jobs).FirstOrDefaultAsync(job => job.Name == name, call.Cancel))?.Id;
        return $"{jobs}/{id ?? throw new IOException($"there is no cron job \"{name}\"")}";
    }
}
