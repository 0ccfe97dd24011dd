using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Agola's <c>run create</c> and <c>run list</c>. All runs of one Agola config form one pipeline.</summary>
internal static class AgolaRunCommands
{
    private static readonly Option<string> Sha = Options.Text("--commit-sha", "SHA", "A commit of that branch or tag");
    private static readonly Option<string> Start = Options.Text("--start", "NUMBER", "Only those before this one");

    private static readonly Option<string> User =
        Options.Text("--username", "USER", "Your login, for your direct runs");

    private static readonly Option<string> Limit =
        Options.Text("--limit", "N", "Maximum number of results; 0 for all. Default: 10");

    private static readonly Option<string[]> Phases =
        Options.List("--phase", "PHASE", "Only those that are setuperror, queued, cancelled, running or finished");

    public static void Build(Command run)
    {
        var project = ProjectCommands.Project;
        Symbol[] subject = [project, DirectRunCommands.Branch, DirectRunCommands.Tag, DirectRunCommands.Ref];
        run.Verb("create", "Start a pipeline on a project's branch or tag", [.. subject, Sha], CreateAsync);
        run.Verb("list", "List pipelines, the newest first", [project, User, Phases, Limit, Start], ListAsync);
    }

    private static async Task CreateAsync(Call call)
    {
        var name = DirectRunCommands.RefOf(call) ?? throw new InputException("give one of --branch, --tag and --ref");
        var body = ApiClient.Json(new PipelineOptions { Ref = name, Commit = call[Sha] });
        var project = await ProjectCommands.ProjectAsync(call);
        await PipelineCommands.StartAsync(call, project.Route() + "/pipelines", body);
    }

    private static async Task ListAsync(Call call)
    {
        var (limit, start, phases) = (call.Number(Limit) ?? 10, call.Number(Start) ?? 0, call[Phases]);
        var known = Enum.GetValues<RunState>().Select(state => PhaseOf(state, hasStarted: false)).Distinct().ToList();
        if (phases?.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"--phase: \"{unknown}\" is not one of {string.Join(", ", known)}");
        }

        bool IsWanted(PipelineInfo pipeline) => (start == 0 || pipeline.Number < start)
            && phases?.Contains(PhaseOf(pipeline.Status, pipeline.Started > 0)) != false;

        if (call[User] is not { } login)
        {
            var route = (await ProjectCommands.ProjectAsync(call)).Route() + "/pipelines";
            var pipelines = call.ListAsync<PipelineInfo>(route).DistinctBy(pipeline => pipeline.Id);
            await call.PrintAsync(pipelines.Where(IsWanted).AtMost(limit), PipelineLayouts.Pipelines);
            return;
        }

        if (call[ProjectCommands.Project] is not null
            || !login.Equals((await call.GetAsync<UserInfo>("/api/user")).Login, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException("--username takes your own login, and no --project: direct runs are private");
        }

        var runs = DirectRunCommands.ListAsync(call).Where(run => IsWanted(run.Pipeline));
        await call.PrintAsync(runs.AtMost(limit), DirectRunCommands.Layout);
    }

    private static string PhaseOf(RunState state, bool hasStarted) => state switch
    {
        RunState.Pending => "queued",
        RunState.Running or RunState.Blocked => "running",
        RunState.Error when !hasStarted => "setuperror",
        RunState.Killed when !hasStarted => "cancelled",
        _ => "finished",
    };
}
