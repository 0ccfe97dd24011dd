using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Dispatch.Identity;
using Mynah.Server.Platform.Data;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;
using SourceKind = Mynah.Protocol.Api.SourceKind;

namespace Mynah.Server.Tests.Dispatch.Identity;

public sealed class IdentityTests
{
    private static readonly (string, string) Asking = (".woodpecker/ship.yaml", """
        skip_clone: true
        steps:
          - {name: deploy, image: sh, commands: [':'], id_tokens: {TOKEN: {aud: cloud}}}
          - {name: plain, image: sh, commands: [':']}
          - {name: left-out, image: sh, commands: [':'], id_tokens: {TOKEN: {aud: cloud}}, when: {event: cron}}
        """);

    [Fact]
    public async Task LateStepBelowAPath_GetsFreshTokensThatVerifyAndAreMaskedEverywhere()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(
            options => options with { Clock = clock, Lease = TimeSpan.FromHours(1) });
        var site = new Uri(server.Url, "/ci");
        await server.RestartAsync(options => options with { PublicUrl = site });
        var (app, gate, kept) = (server.Checkout(), server.Gate(), server.Folder["tokens"]);
        app.Push((".woodpecker/ship.yaml", $$$"""
            skip_clone: true
            steps:
              - name: beside
                image: sh
                detach: true
                commands:
                  - until [ -e {{{kept}}} ]; do sleep 0.05; done; cat {{{kept}}}; echo end; touch {{{kept}}}.read
              - {name: build, image: sh, commands: ['echo waiting; {{{gate.Wait}}}']}
              - name: deploy
                image: sh
                id_tokens: {A: {aud: cloud}, B: {aud: [vault, other], expires_in: 2m}}
                commands: ['printf "%s\n" $A $B > t; mv t {{{kept}}}; echo "is $A"; echo $B | cut -d. -f3']
              - name: after
                image: sh
                commands: ['echo "has [$A]"; cat {{{kept}}}; until [ -e {{{kept}}}.read ]; do sleep 0.05; done']
            """));
        server.StartAgent();
        await app.AwaitLineAsync(1, "build", "waiting");
        clock.Shift = TimeSpan.FromMinutes(30);
        var opened = clock.GetUtcNow().ToUnixTimeSeconds();
        gate.Open();
        await app.AwaitAsync(1, "success");

        var (party, tokens) = (new RelyingParty(site.AbsoluteUri), File.ReadAllLines(kept));
        var (first, second) = ((await party.CheckAsync(tokens[0]))!, (await party.CheckAsync(tokens[1], "other"))!);
        Assert.Equal($"repo:acme/app@{await app.IdAsync()}:ref:refs/heads/main:event:push", first.Text("sub"));
        Assert.Equal($"acme/app {await app.IdAsync()} acme", Show(first, "repository repository_id repository_owner"));
        Assert.Equal(
            "repo refs/heads/main branch push 1 ship deploy",
            Show(first, "origin ref ref_type event pipeline_number workflow step"));
        Assert.Equal(app.Git("rev-parse", "HEAD"), first.Text("commit"));
        Assert.True((long)first["iat"]! >= opened);
        Assert.Equal([900, 120], new[] { first, second }.Select(claims => (long)claims["exp"]! - (long)claims["iat"]!));
        Assert.Null(await party.CheckAsync(tokens[1], "cloud"));
        Assert.Null(await party.CheckAsync(string.Join('.', [.. tokens[0].Split('.')[..2], tokens[1].Split('.')[2]])));

        Assert.Contains("is ********\n********", await app.LogAsync(1, "deploy"));
        Assert.Contains("has []\n********\n********", await app.LogAsync(1, "after"));
        Assert.Contains("********\n********\nend", await app.LogAsync(1, "beside"));
    }

    [Fact]
    public async Task OtherPipelinesOfTheSameCommit_CannotPassForThePush()
    {
        await using var server = await TestServer.StartAsync();
        var (app, party) = (server.Checkout(), new RelyingParty(server.Url.AbsoluteUri.TrimEnd('/')));
        app.Push(Asking);
        using var agent = await PuppetAgent.DialAsync(server, PuppetAgent.Greeting());
        var (database, id) = (server.Service<Database>(), await app.IdAsync());
        var repository = (await database.ReadAsync(db => db.FindRepositoryAsync(id)))!;
        async Task<JsonObject> NextAsync()
        {
            var job = await agent.StartAsync();
            var claims = await party.CheckAsync(await SignAsync(server, job));
            await agent.SucceedAsync(job);
            return claims!;
        }

        async Task<JsonObject> MergedAsync(bool isFork)
        {
            var commit = new Commit(app.Git("rev-parse", "HEAD"), "refs/heads/main") { Branch = "main" };
            var request = new PipelineRequest(repository, EventKind.PullRequestMerged, commit)
            {
                PullRequest = new PullRequest("7", "main", "main"),
                IsFork = isFork,
                Sender = "admin",
            };
            await server.Service<PipelineCreator>().CreateAsync(request, CancellationToken.None);
            return await NextAsync();
        }

        Assert.Equal("push", (await NextAsync()).Text("event"));
        var own = await MergedAsync(isFork: false);
        Assert.Equal($"repo:acme/app@{id}:ref:refs/pull/7/head:event:pull_request_merged", own.Text("sub"));
        Assert.Equal("refs/pull/7/head pull_request", Show(own, "ref ref_type"));

        var fork = await MergedAsync(isFork: true);
        Assert.StartsWith($"fork:acme/app@{id}:ref:refs/pull/7/head:", fork.Text("sub"));
        Assert.All(
            fork.Where(claim => claim.Key is not ("iss" or "aud" or "iat" or "nbf" or "exp" or "jti")),
            claim => Assert.StartsWith("fork", (string?)claim.Value));

        await app.PostAsync("/1?BASH_ENV=x");
        Assert.EndsWith(":ref:refs/heads/main:event:manual", (await NextAsync()).Text("sub"));

        await app.PostAsync($"/1?event=deployment&deploy_to={Uri.EscapeDataString("é:event:push*%")}");
        var deployment = await NextAsync();
        Assert.EndsWith(":event:deployment:target:%C3%A9%3Aevent%3Apush%2A%25", deployment.Text("sub"));
        Assert.Equal("é:event:push*%", deployment.Text("deploy_target"));

        var pipeline = (await database.ReadAsync(db => db.FindPipelineAsync(id, 1)))!;
        var direct = new StepIdentity(repository with { Source = SourceKind.Direct }, pipeline, "ship", "deploy");
        Assert.Equal($"direct:acme/app@{id}", direct.Subject);
        Assert.All(direct.Claims, claim => Assert.StartsWith("direct", claim.Value));
        Assert.DoesNotContain(direct.Claims, claim => claim.Name is "ref" or "event");

        await app.PostAsync($"/1?event=deployment&deploy_to={new string('x', 255)}");
        var tooLong = await agent.StartAsync();
        Assert.Equal(422, await StatusAsync(server, tooLong, step: 0));
    }

    [Fact]
    public async Task Rotation_PublishesFirstAndKeepsTheOldKeyWhileItsTokensLive()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(
            options => options with { Clock = clock, Lease = TimeSpan.FromDays(1) });
        var (app, party) = (server.Checkout(), new RelyingParty(server.Url.AbsoluteUri.TrimEnd('/')));
        app.Push(Asking);
        using var agent = await PuppetAgent.DialAsync(server, PuppetAgent.Greeting());
        var job = await agent.StartAsync();
        static string Header(string token) => token.Split('.')[0];
        var old = await SignAsync(server, job);
        foreach (var step in new[] { -1, 1, 2, 3 })
        {
            Assert.Equal(404, await StatusAsync(server, job, step));
        }

        await server.Admin.PostAsync("/api/secrets-key/rotate");
        await server.Admin.PostAsync("/api/identity-keys/rotate");
        var again = await server.Admin.SendAsync("POST", "/api/identity-keys/rotate");
        Assert.Equal(HttpStatusCode.Conflict, again.Status);
        Assert.Equal(2, (await party.DiscoverAsync()).SigningKeys.Count);
        Assert.Equal(Header(old), Header(await SignAsync(server, job)));

        clock.Shift = TimeSpan.FromMinutes(170);
        var next = await SignAsync(server, job);
        Assert.NotEqual(Header(old), Header(next));
        Assert.NotNull(await party.CheckAsync(old));

        clock.Shift = TimeSpan.FromHours(4);
        Assert.Null(await party.CheckAsync(old));
        Assert.NotNull(await party.CheckAsync(next));

        Assert.Single((await server.Admin.PostAsync("/api/identity-keys/rotate?revoke=true")).AsArray());
        var newest = await SignAsync(server, job);
        await app.PostAsync("/1/cancel");
        Assert.Equal(409, await StatusAsync(server, job, step: 0));
        await server.RestartAsync();
        Assert.Null(await party.CheckAsync(next));
        Assert.NotNull(await party.CheckAsync(newest));
    }

    private static string Show(JsonObject claims, string names) =>
        string.Join(' ', names.Split(' ').Select(claims.Text));

    private static async Task<string> SignAsync(TestServer server, Job job) =>
        (await server.As(job.Lease).PostAsync($"/{AgentRoutes.IdTokens(job.Id, 0)}")).Text("TOKEN")!;

    private static async Task<int> StatusAsync(TestServer server, Job job, int step) =>
        (int)(await server.As(job.Lease).SendAsync("POST", $"/{AgentRoutes.IdTokens(job.Id, step)}")).Status;
}
