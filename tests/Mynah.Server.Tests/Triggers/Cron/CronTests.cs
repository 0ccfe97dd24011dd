using Mynah.Server.Triggers.Cron;

namespace Mynah.Server.Tests.Triggers.Cron;

public sealed class CronTests
{
    private static readonly (string, string) Nightly = (".woodpecker.yaml", """
        when: {event: cron, cron: nightly}
        steps: [{name: say, image: sh, commands: [echo "$CI_PIPELINE_EVENT $DEPTH"]}]
        """);

    [Fact]
    public async Task Job_IsCreatedChangedRunAndDeleted()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(Nightly);
        var (admin, jobs) = (server.Admin, await checkout.RouteAsync("/cron"));

        var job = await admin.PostAsync(jobs, """
            {"name": " nightly ", "schedule": "@every 24h", "branch": "main", "variables": {"DEPTH": "deep"}}
            """);
        var (one, next) = ($"{jobs}/{job["id"]}", (long)job["next_exec"]!);
        Assert.Equal("nightly UTC true", $"{job["name"]} {job["timezone"]} {job["enabled"]}");
        Assert.Equal(
            Enumerable.Range(0, 5).Select(day => next + (day * 86400L)),
            job["next_runs"]!.AsArray().GetValues<long>());

        var same = await admin.PatchAsync(one, """{"name": "", "schedule": "", "branch": "", "enabled": true}""");
        Assert.Equal(job.ToJsonString(), same.ToJsonString());
        var off = await admin.PatchAsync(one, """{"enabled": false, "branch": "HEAD"}""");
        Assert.Equal("0 [] ", $"{off["next_exec"]} {off["next_runs"]} {off["branch"]}");

        var pipeline = await admin.PostAsync(one);
        Assert.Equal("cron nightly", $"{pipeline["event"]} {pipeline["cron"]}");
        await checkout.AwaitAsync(1, "success");
        Assert.EndsWith("\ncron deep\n", await checkout.LogAsync(1, "say"));

        (string Body, int Status, string Cause)[] refused =
        [
            ("""{"name": "nightly", "schedule": "@daily"}""", 409, "taken"),
            ("""{"schedule": "@daily"}""", 422, "needs a \"name\""),
            ("""{"name": "x", "schedule": "0 25 * * *", "enabled": false}""", 422, "Hours"),
            ("""{"name": "x", "schedule": "0 0 30 2 *"}""", 422, "never comes"),
            ("""{"name": "x", "schedule": "@daily", "timezone": "Nowhere"}""", 422, "no time zone"),
            ("""{"name": "x", "schedule": "@daily", "branch": "main~1"}""", 400, "no branch"),
            ("""{"name": "x", "schedule": "@daily", "variables": {"A": null}}""", 422, "a variable needs"),
            ($$"""{"name": "{{new string('x', 256)}}", "schedule": "@daily"}""", 422, "limit of 255"),
        ];
        foreach (var (body, status, cause) in refused)
        {
            var reply = await admin.SendAsync("POST", jobs, body);
            Assert.True((int)reply.Status == status && reply.Text.Contains(cause), $"{body}: {reply.Text}");
        }

        var other = server.Checkout("acme/other");
        other.Push(Nightly);
        var elsewhere = await admin.SendAsync("GET", await other.RouteAsync($"/cron/{job["id"]}"));
        Assert.Equal(HttpStatusCode.NotFound, elsewhere.Status);
        Assert.Single((await admin.GetAsync(jobs)).AsArray());
        Assert.Equal(HttpStatusCode.NoContent, (await admin.SendAsync("DELETE", one)).Status);
        Assert.Empty((await admin.GetAsync(jobs)).AsArray());
    }

    [Fact]
    public async Task TicksMissedWhileDown_FireOnce_HoweverManyLook()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(options => options with { Clock = clock });
        var checkout = server.Checkout();
        checkout.Push(Nightly);
        var jobs = await checkout.RouteAsync("/cron");
        var first = await server.Admin.PostAsync(jobs, """{"name": "nightly", "schedule": "@every 1h"}""");
        await server.Admin.PostAsync(jobs, """{"name": "off", "schedule": "@every 1h", "enabled": false}""");

        await server.StopAsync();
        clock.Shift = TimeSpan.FromHours(10.5);
        await server.RestartAsync();
        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(server.RunJobAsync<CronTicker>)));
        await Eventually.TrueAsync(async () => (await server.Admin.GetAsync(jobs))[0]!["last_pipeline"] is not null);
        await server.RestartAsync();
        await server.RunJobAsync<CronTicker>();

        var pipelines = await server.Admin.GetAsync(await checkout.RouteAsync("/pipelines"));
        Assert.Equal("nightly", (string?)Assert.Single(pipelines.AsArray())!["cron"]);
        var after = await server.Admin.GetAsync(jobs);
        Assert.Equal((long)first["next_exec"]! + (10 * 3600), (long)after[0]!["next_exec"]!);
        Assert.Null(after[1]!["last_exec"]);
    }

    [Fact]
    public async Task MirrorThatIsNotPolled_IsFetchedBeforeItIsBuilt()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = server.Checkout();
        upstream.Push(Nightly);
        await server.Admin.PatchAsync(await upstream.RouteAsync(), """{"visibility": "public"}""");
        var mirror = await server.Admin.PostAsync("/api/repos", $$$"""
            {"full_name": "acme/mirror",
             "remote": {"clone_url": "{{{server.Url}}}git/acme/app.git", "poll_seconds": 0}}
            """);
        var jobs = $"/api/repos/{mirror["id"]}/cron";
        var job = await server.Admin.PostAsync(jobs, """{"name": "nightly", "schedule": "@yearly"}""");
        upstream.Push();

        var pipeline = await server.Admin.PostAsync($"{jobs}/{job["id"]}");

        Assert.Equal(upstream.Git("rev-parse", "HEAD"), (string?)pipeline["commit"]);
    }

    [Fact]
    public async Task JobCannotStart_SaysWhyAndWaitsForItsNextTick()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(options => options with { Clock = clock });
        var checkout = server.Checkout();
        checkout.Push(Nightly);
        checkout.TryPush("HEAD:refs/heads/old");
        var jobs = await checkout.RouteAsync("/cron");
        await server.Admin.PostAsync(jobs, """{"name": "nightly", "schedule": "@every 1h", "branch": "old"}""");
        await server.Admin.PostAsync(jobs, """{"name": "weekly", "schedule": "@every 1h"}""");
        checkout.TryPush(":old");

        clock.Shift = TimeSpan.FromHours(1.1);
        Assert.Equal(TimeSpan.FromMinutes(1), await server.RunJobAsync<CronTicker>());

        await Eventually.TrueAsync(async () => (await server.Admin.GetAsync(jobs))[1]!["last_error"] is not null);
        var after = await server.Admin.GetAsync(jobs);
        Assert.Equal("there is no branch \"old\"", (string?)after[0]!["last_error"]);
        Assert.Contains("nothing to run", (string?)after[1]!["last_error"]);

        // With its branch back and a short interval, it fires by itself and the error goes.
        checkout.TryPush("HEAD:refs/heads/old");
        var one = $"{jobs}/{after[0]!["id"]}";
        await server.Admin.PatchAsync(one, """{"schedule": "@every 1s"}""");
        await Eventually.TrueAsync(async () => (await server.Admin.GetAsync(one))["last_pipeline"] is not null);
        Assert.Null((await server.Admin.GetAsync(one))["last_error"]);
    }
}
