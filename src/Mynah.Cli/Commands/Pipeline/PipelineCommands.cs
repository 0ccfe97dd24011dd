using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class PipelineCommands
{
    private static readonly Symbol[] One = [Operand.Repository, Operand.Pipeline];

    private static readonly Operand Target = new("TARGET", "The environment to deploy to");
    private static readonly Option<string> Branch = Options.Text("--branch", "NAME", "The branch");
    private static readonly Option<string> Event = Options.Text("--event", "NAME", "Only those of this event");
    private static readonly Option<string> Status = Options.Text("--status", "STATUS", "Only those with this status");
    private static readonly Option<string> Before = Options.Text("--before", "TIME", "Only those created before this");
    private static readonly Option<string> After = Options.Text("--after", "TIME", "Only those created after this");
    private static readonly Option<string> Message = Options.Text("--message", "TEXT", "Replaces the commit message");
    private static readonly Option<string> Job = Options.Text("--task", "NAME", "The deployment's task");
    private static readonly Option<bool> Failed = Options.Flag("--failed", "Keep the workflows that passed");
    private static readonly Option<string> Workflow = Options.Text("--workflow", "NAME", "Only this workflow");

    private static readonly Option<string> Commit =
        Options.Text("--commit", "HASH", "A commit of the branch, in place of its newest");

    private static readonly Option<string> Limit =
        Options.Text("--limit", "N", "Maximum number of results; 0 for all. Default: 25");

    private static readonly Option<string[]> Variables =
        Options.List("--var", "K=V", "A variable").Alias("--param", "-p");

    private static readonly Option<bool> Follow =
        Options.Flag("--follow", "Show its logs until it ends, and exit with its result").Alias("-f");

    public static void Build(Command pipeline)
    {
        Symbol[] filters = [Operand.Repository, Branch, Event, Status, Before, After, Limit];
        pipeline.Verb("list ls", "List pipelines, the newest first", filters, ListAsync);
        pipeline.Verb("show ps", "Show a pipeline with its steps. Default: the latest", One, async call =>
            PipelineLayouts.Show(call, await call.GetAsync<PipelineInfo>((await call.PipelineAsync(true)).Route)));
        pipeline.Verb("last", "Show the last pipeline of a branch", [Operand.Repository, Branch], async call =>
        {
            var route = (await call.RepositoryRouteAsync("/pipelines/latest")).With(("branch", call[Branch]));
            PipelineLayouts.Show(call, await call.GetAsync<PipelineInfo>(route));
        });

        Symbol[] manual = [.. One, Branch, Commit, Message, Variables, Follow];
        pipeline.Verb("start create", "Start a manual pipeline, or restart NUMBER", manual, StartManuallyAsync);
        pipeline.Verb("restart", "Run a pipeline again", [.. One, Failed, Variables, Follow], RestartAsync);
        pipeline.Verb("deploy", "Deploy a pipeline's commit", [.. One, Target, Job, Variables, Follow], call =>
            RepeatAsync(
                call,
                ("event", "deployment"),
                ("deploy_to", call.Require(Target)),
                ("deploy_task", call[Job])));
        pipeline.Verb("cancel stop kill", "Cancel a pipeline", One, async call =>
        {
            var address = await call.PipelineAsync();
            await call.DoAsync(HttpMethod.Post, address.Route + "/cancel", $"cancelled pipeline #{address.Number}");
        });
        pipeline.Verb("approve", "Approve a pipeline", [.. One, Workflow], call => AnswerAsync(call, "approve"));
        pipeline.Verb("decline", "Decline a pipeline", [.. One, Workflow], call => AnswerAsync(call, "decline"));
        pipeline.Verb("metadata", "Print a pipeline's metadata, for \"mynah run --metadata-file\"", One, async call =>
        {
            var route = (await call.PipelineAsync(orLatest: true)).Route + "/metadata";
            await call.Api.DownloadAsync(route, bytes => Messages.Result(bytes.Span), call.Cancel);
            Messages.Result("\n"u8);
        });
        pipeline.Verb("delete rm", "Delete a pipeline that has ended", One, async call =>
        {
            var address = await call.PipelineAsync();
            await call.DeleteAsync(address.Route, $"pipeline #{address.Number}");
        });
        LogCommands.Build(pipeline.Group("log", "Woodpecker's name for \"mynah logs\"").Group("show", "Show its logs"));
        QueueCommands.Build(pipeline.Group("queue", "Show the queue"));
    }

    /// <summary>Posts to a route that starts a pipeline, and prints the pipeline.</summary>
    public static async Task StartAsync(Call call, string route, HttpContent? body = null)
    {
        if (await CreateAsync(call, route, body) is { } pipeline)
        {
            PipelineLayouts.Show(call, pipeline);
        }
    }

    public static IAsyncEnumerable<T> AtMost<T>(this IAsyncEnumerable<T> items, long limit) =>
        limit == 0 ? items : items.Take((int)Math.Min(limit, int.MaxValue));

    private static async Task<PipelineInfo?> CreateAsync(Call call, string route, HttpContent? body)
    {
        var pipeline = await call.Api.TryCallAsync<PipelineInfo>(HttpMethod.Post, route, body, call.Cancel);
        if (pipeline is null)
        {
            Messages.Note("nothing to run: there is no config, or its filters leave out every workflow");
        }

        call.ExitCode = pipeline?.Status == RunState.Error ? ExitCodes.Refused : ExitCodes.Success;
        return pipeline;
    }

    private static async Task StartOrFollowAsync(Call call, long repository, string route, HttpContent? body = null)
    {
        var pipeline = await CreateAsync(call, route, body);
        if (pipeline is { Status: not RunState.Error } && call[Follow] == true)
        {
            Messages.Note($"started {pipeline.ForgeUrl}");
            await LogCommands.ShowAsync(call, new PipelineAddress(repository, pipeline.Number), follows: true);
        }
        else if (pipeline is not null)
        {
            PipelineLayouts.Show(call, pipeline);
        }
    }

    private static async Task ListAsync(Call call)
    {
        var status = call.Choice<RunState>(Status)?.Name();
        var route = (await call.RepositoryRouteAsync("/pipelines")).With(
            ("branch", call[Branch]),
            ("event", call[Event]),
            ("status", status),
            ("before", call[Before]),
            ("after", call[After]));

        // A pipeline that starts between two page requests shifts the list, so an entry can appear twice.
        var pipelines = call.ListAsync<PipelineInfo>(route).DistinctBy(pipeline => pipeline.Id);
        await call.PrintAsync(pipelines.AtMost(call.Number(Limit) ?? 25), PipelineLayouts.Pipelines);
    }

    private static async Task StartManuallyAsync(Call call)
    {
        if (call[Operand.Pipeline] is not null)
        {
            if ((call[Branch] ?? call[Commit] ?? call[Message]) is not null)
            {
                throw new InputException("a restart keeps its branch, commit and message; leave out the NUMBER");
            }

            await RepeatAsync(call);
            return;
        }

        var commit = call[Commit] is "" ? throw new InputException("--commit: the hash is empty") : call[Commit];
        var options = new PipelineOptions(call[Branch], call[Message], call.Map(Variables)) { Commit = commit };
        var body = ApiClient.Json(options);
        var repository = await call.RepositoryAsync();
        await StartOrFollowAsync(call, repository.Id, repository.Route() + "/pipelines", body);
    }

    private static async Task RestartAsync(Call call)
    {
        if (call[Failed] != true)
        {
            await RepeatAsync(call);
            return;
        }

        if (call.Map(Variables) is not null)
        {
            throw new InputException("--var cannot go with --failed: what is kept ran with the old variables");
        }

        var address = await call.PipelineAsync();
        await StartOrFollowAsync(call, address.Repository, address.Route + "/restart-failed");
    }

    private static async Task RepeatAsync(Call call, params (string Name, string? Value)[] settings)
    {
        // The API takes variables as query parameters, so they must not clash with its own parameters.
        var variables = call.Map(Variables) ?? [];
        string[] reserved = ["event", "deploy_to", "deploy_task", "fork", "branch", "access_token"];
        if (Array.Find(reserved, variables.ContainsKey) is { } name)
        {
            throw new InputException($"--var: a restart or a deployment cannot have a variable named \"{name}\"");
        }

        var address = await call.PipelineAsync();
        var route = address.Route.With(settings).With(variables.Select(pair => (pair.Key, (string?)pair.Value)));
        await StartOrFollowAsync(call, address.Repository, route);
    }

    private static async Task AnswerAsync(Call call, string answer)
    {
        var address = await call.PipelineAsync();
        List<string?> ids = [null];
        if (call[Workflow] is { } name)
        {
            var workflows = (await call.GetAsync<PipelineInfo>(address.Route)).Workflows ?? [];
            var waiting = workflows.Where(workflow => workflow.Name == name && workflow.State == RunState.Blocked);
            ids = [.. waiting.Select(workflow => $"{workflow.Id}")];
        }

        PipelineInfo? pipeline = null;
        foreach (var id in ids)
        {
            pipeline = await call.PostAsync<PipelineInfo>($"{address.Route}/{answer}".With(("workflow", id)));
        }

        PipelineLayouts.Show(
            call,
            pipeline ?? throw new InputException($"no workflow named \"{call[Workflow]}\" waits for approval"));
    }
}
