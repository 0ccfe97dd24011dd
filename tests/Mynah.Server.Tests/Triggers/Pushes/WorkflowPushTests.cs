using System.Text;
using Mynah.Server.Platform.Data;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Tests.Directory.Access;
using Mynah.Server.Tests.Triggers.Remotes;
using Mynah.Server.Triggers.Pushes;

namespace Mynah.Server.Tests.Triggers.Pushes;

public sealed class WorkflowPushTests
{
    private const string Commit = "git -c user.name=CI -c user.email=ci@example.com commit -q --allow-empty -m";

    [Fact]
    public async Task Permissions_LetAPlainGitPushOnlyThoseRefs()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, other) = (server.Checkout(), server.Checkout("acme/other"));
        other.Push();

        app.Push((".mynah/release.yaml", $$"""
            when: {event: push, evaluate: 'CI_PIPELINE_NUMBER == "1"'}
            permissions: {push: [refs/tags/v*, refs/heads/main]}
            steps:
              - name: allowed
                image: sh
                commands: ["{{Commit}} Bump", git push origin, git tag v1, git push origin v1, git fetch --unshallow]
              - name: refused
                image: sh
                commands:
                  - git push origin HEAD:refs/tags/v2 HEAD:refs/heads/side || echo failed 1
                  - git push origin :main || echo failed 2
                  - git push {{server.Url}}git/acme/other.git HEAD:refs/tags/v3 || echo failed 3
                  - git push {{server.Url}}git/acme/new.git HEAD:refs/tags/v3 || echo failed 4
                  - git ls-remote {{server.Url}}git/acme/other.git || echo failed 5
            """), (".mynah/plain.yaml", """
            steps: [{name: plain, image: sh, commands: ["! git ls-remote origin", test ! -e ~/.netrc]}]
            """));

        // Its own push to the branch has not cancelled it.
        await app.AwaitAsync(1, "success");
        var lines = (await app.LogAsync(1, "refused")).Split('\n');
        Assert.Equal(5, lines.Count(line => line.StartsWith("failed ", StringComparison.Ordinal)));
        Assert.Contains(lines, line => line.Contains("do not allow a push to \"refs/heads/side\""));
        Assert.Contains(lines, line => line.Contains("may push only to its own repository"));
        Assert.Equal(["refs/heads/main", "refs/heads/main", "refs/tags/v1"], await app.BuiltRefsAsync(server));
        var bump = await app.PipelineAsync(2);
        Assert.Equal(("Bump", "admin"), (bump.Text("message"), bump.Text("sender")));
        Assert.Equal(2, app.Git("ls-remote", "--refs", "origin").Split('\n').Length);
    }

    [Fact]
    public async Task Token_IsMaskedOpensOnlyGitAndEndsWithItsWorkflow()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate, copy) = (server.Checkout(), server.Gate(), server.Folder["netrc"]);
        app.Push((".mynah/a.yaml", $$"""
            permissions: {push: []}
            steps:
              - name: s
                image: sh
                commands: [cp ~/.netrc {{copy}}, cat ~/.netrc, "! git push origin", echo ready, "{{gate.Wait}}"]
            """));
        await app.AwaitLineAsync(1, "s", "ready");
        var token = File.ReadAllLines(copy)[2]["password ".Length..];
        const string Fetch = "/git/acme/app.git/info/refs?service=git-upload-pack";
        var workflow = (await app.PipelineAsync(1)).Workflow("a")["id"];

        (await server.As(token).SendAsync("GET", Fetch)).Is(HttpStatusCode.OK);
        await server.As(token).RefusedAsync(401, "GET", await app.RouteAsync());
        await server.As(token).RefusedAsync(401, "GET", $"/api/agent/workflows/{workflow}/blobs?prefix=");
        var log = await app.LogAsync(1, "s");
        log.Has("password ***");
        log.Has("this workflow may not push");
        log.Lacks(token);
        var plan = await server.Service<Database>().ReadAsync(db =>
            Dapper.SqlMapper.ExecuteScalarAsync<string>(db, "SELECT definition_json FROM workflow_data"));
        plan!.Lacks("CI_NETRC");

        gate.Open();
        await app.AwaitAsync(1, "success");
        await server.As(token).RefusedAsync(401, "GET", Fetch);
    }

    [Fact]
    public async Task PipelinesPushInALoop_StoppedAtTheLimit()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();

        app.Push((".mynah/loop.yaml", $$"""
            permissions: {push: refs/heads/main}
            steps: [{name: s, image: sh, commands: ["{{Commit}} Again", git push]}]
            """));

        for (var number = 1; number < PipelineChain.MaxDepth; number++)
        {
            await app.AwaitAsync(number, "success");
        }

        await app.AwaitAsync(PipelineChain.MaxDepth, "failure");
        (await app.LogAsync(PipelineChain.MaxDepth, "s")).Has("the last of 5 in a row that started each other");
        Assert.Equal(PipelineChain.MaxDepth, (await app.BuiltRefsAsync(server)).Length);
    }

    [Fact]
    public async Task ChainBranchesOut_StoppedAtTheLimit()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();

        // The other branches' workflow waits for an agent that is not there.
        app.Push(TestWorkflow.Script("idle", keys: "labels: {pool: none}"), (".woodpecker/fan.yaml", """
            when: {branch: main}
            permissions: {push: [refs/heads/**]}
            steps:
              - name: s
                image: sh
                commands: ["for round in a b c; do git push -q origin $(seq -f HEAD:refs/heads/$round/%g 50); done"]
            """));

        await app.AwaitWorkflowAsync(1, "fan", "failure");
        (await app.LogAsync(1, "s")).Has("have started 100 pipelines, and the limit is 100");
    }

    [Theory]
    [InlineData("shallow HASH|HASH HASH refs/tags/a\0 report-status|HASH HASH refs/tags/b", "0000", true)]
    [InlineData("HASH HASH refs/tags/a\0 report-status", "", false)]
    [InlineData("push-cert\0|\n|HASH HASH refs/tags/a\n|HASH |HASH refs/heads/main\n|push-cert-end", "0000", false)]
    public async Task PushCommands_KnowWhetherARefMayBeMissing(string lines, string end, bool isFullyRead)
    {
        var packets = lines.Replace("HASH", new string('a', 40)).Split('|').SelectMany(PacketLines.Of);
        using var push = new MemoryStream([.. packets, .. Encoding.ASCII.GetBytes(end)]);

        var commands = await PushCommands.ReadAsync(push, TestContext.Current.CancellationToken);

        Assert.Equal(isFullyRead, commands.IsFullyRead);
    }
}
