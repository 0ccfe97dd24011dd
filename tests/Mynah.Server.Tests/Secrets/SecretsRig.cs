using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Dispatch.Jobs;
using Mynah.Server.Platform;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Options;
using Mynah.Server.Runs.Creation;

namespace Mynah.Server.Tests.Secrets;

/// <summary>A server with the repository acme/shop/app, and the routes of its four levels.</summary>
internal sealed class SecretsRig : IAsyncDisposable
{
    public const string Global = "/api";

    private SecretsRig(TestServer server) => (Server, Checkout) = (server, server.Checkout("acme/shop/app"));

    public TestServer Server { get; }

    public TestCheckout Checkout { get; }

    public ApiCaller Admin => Server.Admin;

    public long OrgId { get; private set; }

    public long GroupId { get; private set; }

    public long RepoId { get; private set; }

    public string Org => $"/api/orgs/{OrgId}";

    public string Group => $"/api/groups/{GroupId}";

    public string Repo => $"/api/repos/{RepoId}";

    public static async Task<SecretsRig> StartAsync(Func<ServerOptions, ServerOptions>? configure = null)
    {
        var rig = new SecretsRig(await TestServer.StartAsync(configure));
        await rig.Server.Service<Database>().WriteAsync(async transaction =>
        {
            var org = await transaction.CreateGroupAsync(null, "acme");
            (rig.OrgId, rig.GroupId) = (org.Id, (await transaction.CreateGroupAsync(org, "shop")).Id);
        });
        rig.Checkout.Push(("README", "No pipeline yet."));
        rig.RepoId = await rig.Checkout.IdAsync();
        return rig;
    }

    /// <summary>JSON, from text that has single quotes for double ones.</summary>
    public static string JsonOf(string text) => text.Replace('\'', '"');

    /// <summary>A step that shows these secrets, each in upper case so that it is not masked.</summary>
    public static (string, string) Showing(params string[] secrets) => (".woodpecker/build.yaml", $$"""
        steps:
          - name: show
            image: sh
            environment: { {{string.Join(", ", secrets.Select((name, i) => $"S{i}: {{from_secret: {name}}}"))}} }
            commands: ['echo got {{string.Join(" ", secrets.Select((_, i) => $"$S{i}"))}} | tr a-z A-Z']
        """);

    /// <summary>An Agola task that uses these variables.</summary>
    public static (string, string) Using(params string[] variables) => (".agola/config.yml", $$"""
        version: v0
        runs:
          - name: run
            tasks:
              - name: task
                runtime: {containers: [{image: alpine}]}
                environment: { {{string.Join(", ", variables.Select(name => $"{name}: {{from_variable: {name}}}"))}} }
                steps: [{type: run, command: env}]
        """);

    public static string[] Column(JsonNode list, params string[] members) =>
        [.. list.AsArray().Select(item => string.Join(' ', members.Select(member => item![member])))];

    public Task<JsonNode> PostAsync(string route, string body) => Admin.PostAsync(route, JsonOf(body));

    public Task<JsonNode> PatchAsync(string route, string body) => Admin.PatchAsync(route, JsonOf(body));

    public Task<JsonNode> AddSecretAsync(string level, string name, string value, string events = "'push'") =>
        PostAsync($"{level}/secrets", $"{{'name': '{name}', 'value': '{value}', 'events': [{events}]}}");

    /// <summary>Asserts the status and some words of a refusal, and gives its text.</summary>
    public async Task<string> RefusedAsync(string method, string route, string? body, int status, string words)
    {
        var reply = await Admin.SendAsync(method, route, body is null ? null : JsonOf(body));
        Assert.True((int)reply.Status == status && reply.Text.Contains(words), $"{body}: {reply.Status} {reply.Text}");
        return reply.Text;
    }

    /// <summary>What an agent would be sent for the pipeline's first workflow, if it asked now.</summary>
    public async Task<JobSecrets> HandOutAsync(long number, long? repository = null) =>
        (await JobAsync(number, repository)).Secrets;

    public async Task<Job> JobAsync(long number, long? repository = null)
    {
        var pipeline = await Admin.GetAsync($"/api/repos/{repository ?? RepoId}/pipelines/{number}");
        Assert.True((string?)pipeline["status"] == "pending", pipeline.ToString());
        var workflow = (long)pipeline["workflows"]![0]!["id"]!;
        return (await Server.Service<JobBuilder>().BuildAsync(workflow, "lease", CancellationToken.None))!;
    }

    public async Task<string> WhyNotHandedOutAsync(long number) =>
        (await Assert.ThrowsAsync<WorkflowException>(() => HandOutAsync(number))).Message;

    /// <summary>Why planning refused the pipeline.</summary>
    public async Task<string> ErrorsAsync(long number) =>
        string.Join('\n', Column((await Checkout.AwaitAsync(number, "error"))["errors"]!, "message"));

    /// <summary>Starts a pipeline on the last pushed commit, as a forge would for a pull request into main.</summary>
    public async Task<long> OpenPullRequestAsync(bool isFork)
    {
        var repository = await Server.Service<Database>().ReadAsync(db => db.FindRepositoryAsync(RepoId));
        var commit = new Commit(Checkout.Git("rev-parse", "HEAD"), "refs/pull/7/head") { Branch = "main" };
        var request = new PipelineRequest(repository!, EventKind.PullRequest, commit)
        {
            PullRequest = new PullRequest("7", "feature", "main"),
            IsFork = isFork,
        };
        return (await Server.Service<PipelineCreator>().CreateAsync(request, CancellationToken.None)).Pipeline!.Number;
    }

    public async Task<long> RestartAsync(long number, string query = "") =>
        (long)(await Admin.PostAsync($"{Repo}/pipelines/{number}{query}"))["number"]!;

    /// <summary>Runs a statement, and gives its rows with spaces between the columns.</summary>
    public Task<List<string>> SqlAsync(string sql) => Server.Service<Database>().WriteAsync(async transaction =>
    {
        await using var command = transaction.Db.CreateCommand();
        command.CommandText = sql;
        await using var reader = await command.ExecuteReaderAsync();
        var rows = new List<string>();
        while (await reader.ReadAsync())
        {
            rows.Add(string.Join(' ', Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)));
        }

        return rows;
    });

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}
