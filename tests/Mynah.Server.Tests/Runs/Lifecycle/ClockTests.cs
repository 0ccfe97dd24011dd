using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Directory.Access;
using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Dispatch.Queue;
using Mynah.Server.Platform.Data;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Triggers.Cron;
using static Mynah.Server.Tests.Harness.PuppetAgent;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Runs.Lifecycle;

public sealed class ClockTests
{
    private readonly ShiftedClock _clock = new();

    [Fact]
    public async Task ClockSetBack_ADeadAgentsWorkflowStillEnds()
    {
        await using var server = await StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));
        using (var agent = await DialAsync(server, Greeting()))
        {
            await agent.StartAsync();
        }

        _clock.Error = TimeSpan.FromHours(-1);
        await PassAsync(server, TimeSpan.FromMinutes(2));

        Assert.Contains("its agent was lost", (await app.PipelineAsync(1)).Workflow("build").Text("error"));
    }

    [Fact]
    public async Task ClockJumpsForward_NeitherABuildNorAnApprovalTimesOutEvenAfterARestart()
    {
        await using var server = await StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"), Script("ship", keys: "approval: {required: true, timeout: 1h}"));
        using var agent = await DialAsync(server, Greeting());
        var job = await agent.StartAsync();

        _clock.Error = TimeSpan.FromDays(1);
        await PassAsync(server, TimeSpan.FromMinutes(2), () => server.Service<Leases>().RenewAsync(1, [job.Lease]));
        await server.RestartAsync();
        await PassAsync(server, TimeSpan.FromMinutes(2), () => server.Service<Leases>().RenewAsync(1, [job.Lease]));

        Assert.Equal(["running", "blocked"], (await app.PipelineAsync(1))["workflows"].Each("state"));
    }

    [Fact]
    public async Task CancelledWorkflowThatKeepsLogging_IsEnded()
    {
        await using var server = await StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));
        using var agent = await DialAsync(server, Greeting());
        var (job, offset) = (await agent.StartAsync(), 0L);
        await app.PostAsync("/1/cancel");

        await PassAsync(server, TimeSpan.FromMinutes(5), async () =>
        {
            var delivery = new Delivery(job.Id, offset, Record(RecordKind.Output, 0, "still here\n"));
            offset = (await server.Service<JournalStore>().StoreAsync(delivery, job.Lease) as Stored)?.Offset ?? 0;
        });

        var ended = (await app.PipelineAsync(1)).Workflow("build");
        Assert.Equal("its agent did not end it when it was cancelled", ended.Text("error"));
        Assert.StartsWith("still here\n", await app.LogAsync(1, "build"));
    }

    [Theory]
    [InlineData("@every 10m", 24, 1)]
    [InlineData("@daily", 24, 24)]
    [InlineData("* * * * *", 1, 1)]
    public async Task FastClockIsCorrected_CronRunsAgainWithinItsPeriod(string schedule, int hoursFast, int hours)
    {
        _clock.Error = TimeSpan.FromHours(hoursFast);
        await using var server = await StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));
        var route = await app.RouteAsync("/cron");
        await server.Admin.PostAsync(route, $$"""{"name": "tick", "schedule": "{{schedule}}"}""");
        await server.RunJobAsync<CronTicker>();

        _clock.Error = TimeSpan.Zero;
        await server.RunJobAsync<CronTicker>();

        var next = (long)(await server.Admin.GetAsync(route))[0]!["next_exec"]!;
        Assert.InRange(next - _clock.GetUtcNow().ToUnixTimeSeconds(), -60, hours * 3600);
    }

    [Fact]
    public async Task ClockGoesBackAnHour_ANightlyJobDoesNotRunTwice()
    {
        var midnight = new DateTimeOffset(DateTime.UtcNow.Date.AddDays(1), TimeSpan.Zero);
        _clock.Shift = midnight.AddMinutes(-10) - DateTimeOffset.UtcNow;
        await using var server = await StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));
        var route = await app.RouteAsync("/cron");
        await server.Admin.PostAsync(route, """{"name": "nightly", "schedule": "@daily"}""");
        _clock.Shift += TimeSpan.FromMinutes(20);
        await server.RunJobAsync<CronTicker>();

        _clock.Error = TimeSpan.FromHours(-1);
        await server.RunJobAsync<CronTicker>();

        var next = (long)(await server.Admin.GetAsync(route))[0]!["next_exec"]!;
        Assert.Equal(midnight.AddDays(1).ToUnixTimeSeconds(), next);
    }

    [Fact]
    public async Task OneServerWasSuspended_AllAgreeOnTheSteadyTimeAgain()
    {
        await using var server = await TestServer.StartAsync();
        var database = server.Service<Database>();
        var (awake, suspended) = (new SteadyClock(database, TimeProvider.System), new SteadyClock(database, _clock));
        await Task.WhenAll(awake.StartAsync(), suspended.StartAsync());

        _clock.Shift = TimeSpan.FromHours(-1);
        await suspended.SynchronizeAsync();
        await awake.SynchronizeAsync();

        Assert.InRange(awake.Now - suspended.Now, -5000, 5000);
    }

    [Fact]
    public void EveryStatus_HasTheSameNameInTheApi() =>
        Assert.All(Enum.GetValues<Status>(), status => Assert.Equal(status.Name(), status.ToRunState().Name()));

    private Task<TestServer> StartAsync() => TestServer.StartAsync(options => options with { Clock = _clock });

    /// <summary>Lets time pass in steps that are too short for the server to take them for an outage.</summary>
    private async Task PassAsync(TestServer server, TimeSpan time, Func<Task>? meanwhile = null)
    {
        var step = server.Options.Lease / 3;
        for (var passed = TimeSpan.Zero; passed < time; passed += step)
        {
            await (meanwhile?.Invoke() ?? Task.CompletedTask);
            await server.RunJobAsync<Deadlines>();
            _clock.Shift += step;
        }
    }
}
