using Microsoft.Extensions.Time.Testing;
using Mynah.Protocol.Agents;
using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Dispatch.Queue;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Jobs;
using static Mynah.Server.Tests.Harness.PuppetAgent;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Dispatch.Agents;

public sealed class SessionTests
{
    [Fact]
    public async Task ReconnectionsInMidFlight_StoreEachRecordOnce()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));
        var (one, two) = (Record(RecordKind.Log, 0, "one\n"), Record(RecordKind.Log, 0, "two\n"));
        var hello = Greeting();
        using var first = await DialAsync(server, hello);
        var job = await first.StartAsync();
        await first.DeliverAsync(job, 0, one);

        // The server has not noticed that the first connection is dead.
        using var third = await DialAsync(server, hello with { Attempt = 3, Holds = [job.Id] });
        await third.SendAsync(new Claim(job.Id, job.Lease));
        Assert.Equal(one.Length, (await third.ExpectAsync<Granted>()).Offset);

        // Neither a greeting that was held up nor a twin takes its place.
        foreach (var intruder in new[] { hello with { Attempt = 2 }, hello with { Process = "twin", Attempt = 9 } })
        {
            using var late = await DialAsync(server, intruder);
            Assert.Contains("is connected already", (await late.ExpectAsync<Refused>()).Reason);
        }

        Assert.Equal(one.Length, await third.DeliverAsync(job, 0, one));
        Assert.Equal(one.Length, await third.DeliverAsync(job, 999, two));
        await third.SucceedAsync(job, await third.DeliverAsync(job, one.Length, two));
        await app.AwaitAsync(1, "success");
        Assert.Equal("one\ntwo\n", await app.LogAsync(1, "build"));
    }

    [Fact]
    public async Task OfferThatIsNotClaimed_CanBeCancelledOrGoElsewhere()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        using var slow = await DialAsync(server, Greeting());
        app.Push(Script("build"));
        var cancelled = (await slow.ExpectAsync<Offer>()).Job;
        Assert.Equal(
            "waiting for its agent to start it",
            (await app.PipelineAsync(1)).Workflow("build").Text("reason"));

        await app.PostAsync("/1/cancel");
        await slow.SendAsync(new Claim(cancelled.Id, cancelled.Lease));
        Assert.Equal(new Closed(cancelled.Id, cancelled.Lease), await slow.ExpectAsync<Closed>());
        Assert.Equal(["skipped"], (await app.AwaitAsync(1, "killed"))["workflows"].Each("state"));

        app.Push();
        var stale = (await slow.ExpectAsync<Offer>()).Job;
        using var other = await DialAsync(server, Greeting());
        await slow.SendAsync(new Draining());
        var fresh = (await other.ExpectAsync<Offer>()).Job;
        Assert.Equal(stale.Id, fresh.Id);

        // Neither its own old lease nor another agent's lets it start or deliver.
        await slow.SendAsync(new Delivery(stale.Id, 0, Success()));
        foreach (var lease in new[] { stale.Lease, fresh.Lease })
        {
            await slow.SendAsync(new Claim(stale.Id, lease));
            Assert.Equal(lease, (await slow.ExpectAsync<Closed>()).Lease);
        }

        Assert.Equal("pending", (await app.PipelineAsync(2)).Text("status"));
    }

    [Fact]
    public async Task WorkflowThatBreaksEveryAgent_IsNotOfferedForEver()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));

        for (var round = 0; round < 20; round++)
        {
            using var agent = await DialAsync(server, Greeting());
            await agent.ExpectAsync<Offer>();
        }

        Assert.Contains("handed out 20 times", (await app.AwaitAsync(1, "error")).Workflow("build").Text("error"));
    }

    [Fact]
    public async Task AgentThatIgnoresACancel_LosesTheWorkflow()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var server = await TestServer.StartAsync(options => options with { Clock = clock });
        var (app, leases) = (server.Checkout(), server.Service<Leases>());
        app.Push(Script("build"));
        var hello = Greeting();
        using var first = await DialAsync(server, hello);
        var job = await first.StartAsync();
        await app.PostAsync("/1/cancel");
        await first.ExpectAsync<Stop>();
        var stopping = (await app.PipelineAsync(1)).Workflow("build");
        Assert.Equal("waiting for its agent to stop it", stopping.Text("reason"));

        // It comes back, is told again, and only goes on showing that it is alive.
        using var stubborn = await DialAsync(server, hello with { Attempt = 2, Holds = [job.Id] });
        await stubborn.SendAsync(new Claim(job.Id, job.Lease));
        await stubborn.ExpectAsync<Stop>();
        using var deadlines = new Deadlines(server.Service<JobServices>(), server.Service<Database>(), leases);
        await Eventually.TrueAsync(async () =>
        {
            clock.Advance(leases.Length / 3);
            await leases.RenewAsync((long)stopping["agent_id"]!, [job.Lease]);
            await deadlines.RunOnceAsync(CancellationToken.None);
            return (await app.PipelineAsync(1)).Text("status") == "killed";
        });

        var ended = (await app.PipelineAsync(1)).Workflow("build");
        Assert.Equal("its agent did not end it when it was cancelled", ended.Text("error"));
    }

    [Fact]
    public async Task DeliveryThatCanNeverBeStored_EndsItsWorkflowAndNoOther()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        byte[][] deliveries =
        [
            [],
            Record(RecordKind.Log, 0, "cut short")[..^1],
            Record(RecordKind.Log, 0, ""),
            Record(RecordKind.Log, -1, "x"),
            Record(RecordKind.Log, 0, "x", time: long.MaxValue),
            Record(RecordKind.Step, 7, """{"status": "Running"}"""),
            Record(RecordKind.Step, 0, """{"status": 99}"""),
            Record(RecordKind.Step, 0, "null"),
            Record(RecordKind.End, 0, "{hush"),
            Record(RecordKind.End, 0, "{}"),
            Record(RecordKind.End, 0, """{"status": "Success", "outputs": {"a": null}}"""),
            [.. Success(), .. Success()],
        ];
        var numbers = string.Join(',', Enumerable.Range(0, deliveries.Length + 1));
        app.Push(Script("build", keys: $"matrix: {{N: [{numbers}]}}"));
        using var agent = await DialAsync(server, Greeting());

        foreach (var records in deliveries)
        {
            var job = await agent.StartAsync();
            await agent.SendAsync(new Delivery(job.Id, 0, records));
            await agent.ExpectAsync<Closed>(closed => closed.Workflow == job.Id);
        }

        await agent.SucceedAsync(await agent.StartAsync());
        var workflows = (await app.AwaitAsync(1, "error"))["workflows"];
        Assert.All(workflows.Each("error")[..^1], error => Assert.StartsWith("its agent sent a journal", error));
        Assert.Equal("success", workflows.Each("state")[^1]);
    }

    [Fact]
    public async Task MalformedGreetings_AreRefusedAndStopNoBuild()
    {
        await using var server = await TestServer.StartAsync();
        const string Start = """{"type":"hello","protocol":1,"key":"0123456789abcdef","process":"p","holds":[],""";
        const string Facts = """ "facts":{"name":"n","version":"0","backend":"local", """;
        (string Text, string Reason)[] greetings =
        [
            ("", "cannot be read"),
            ("[]", "cannot be read"),
            ("{}", "cannot be read"),
            ("""{"type":"heartbeat"}""", "did not begin with a greeting"),
            ("""{"type":"hello","protocol":99}""", "speaks protocol 99"),
            ("""{"type":"hello","protocol":1}""", "not complete"),
            (Start + Facts + """ "capacity":1,"labels":{}}}""", "not complete"),
            (Start + Facts + """ "capacity":1,"platform":"p","labels":{"a":null}}}""", "not complete"),
            (Start + Facts + """ "capacity":0,"platform":"p","labels":{}}}""", "capacity"),
            (Start + Facts + $$$""" "capacity":1,"labels":{},"platform":"{{{new string('p', 20_000)}}}"}}""", "limit"),
        ];

        foreach (var (text, reason) in greetings)
        {
            using var agent = await DialAsync(server, hello: null);
            await agent.SendTextAsync(text);
            Assert.Contains(reason, (await agent.ExpectAsync<Refused>()).Reason);
        }

        Assert.Empty((await server.Admin.GetAsync("/api/agents")).AsArray());
        var stranger = await server.Admin.SendAsync("GET", AgentRoutes.Connect);
        Assert.Equal(HttpStatusCode.Unauthorized, stranger.Status);
        var plain = await server.As(TestServer.AgentSecret).SendAsync("GET", AgentRoutes.Connect);
        Assert.Contains("Upgrade", plain.Text);
    }
}
