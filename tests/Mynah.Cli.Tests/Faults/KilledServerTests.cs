using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class KilledServerTests
{
    [Fact]
    public async Task KilledInMidStep_TheBuildGoesOnAndEveryLineIsThereOnce()
    {
        using var site = new Installation();
        site.UseEngine();
        var server = await site.StartServerAsync("--no-agent");
        var agent = await site.StartAgentAsync();
        var app = site.Checkout();
        const string Count =
            "n=0; until test -e /tmp/stop; do seq $((n + 1)) $((n += 200)); sleep 0.05; done; echo of $n";
        app.Push(
            Script("count", Count, image: TestEngine.Shell),
            Script("next", keys: "depends_on: [count]", image: TestEngine.Shell));
        await app.AwaitLineAsync(1, "count", "1000");

        // Once the step runs on after the restart, and once it ends while the server is down.
        await server.KillAsync();
        server = await site.StartServerAsync("--no-agent");
        var stored = (await app.LogAsync(1, "count")).Length;
        await Eventually.TrueAsync(async () => (await app.LogAsync(1, "count")).Length > stored);
        await server.KillAsync();
        Containers.Touch(agent, "/tmp/stop");
        await agent.AwaitLogAsync("count: success");
        await site.StartServerAsync("--no-agent");

        await app.AwaitAsync(1, "success");
        var lines = (await app.LogAsync(1, "count")).TrimEnd().Split('\n');
        Assert.Equal(Enumerable.Range(1, lines.Length - 1).Select(line => $"{line}"), lines[..^1]);
        Assert.Equal($"of {lines.Length - 1}", lines[^1]);
        await Containers.AwaitSweptAsync(agent);
    }

    [Fact]
    public async Task KilledInTheUploadOfACacheAndOfArtifacts_BothArriveWhole()
    {
        using var site = new Installation();
        using var relay = new StallingRelay(site.Address) { Stalls = upload => upload is 1 or 3 };
        var server = await site.StartServerAsync("--no-agent");
        await site.StartAgentAsync(through: relay.Address);
        var app = site.Checkout();
        app.Push(
            Script("make", "head -c 4000000 /dev/urandom > big; cksum < big", "artifacts: [big]"),
            Script(
                "use",
                "test -e kept || cp big kept; cksum < kept",
                "depends_on: [make]\ncache: [{key: k, paths: [kept]}]"));

        foreach (var upload in new[] { 1, 3 })
        {
            await Eventually.TrueAsync(() => relay.Uploads == upload);
            await server.KillAsync();
            server = await site.StartServerAsync("--no-agent");
        }

        await app.AwaitAsync(1, "success");
        await app.PostAsync("/1");
        await app.AwaitAsync(2, "success");
        var sum = await app.LogAsync(1, "make");
        Assert.EndsWith(" 4000000\n", sum);
        Assert.NotEqual(sum, await app.LogAsync(2, "make"));
        Assert.Equal((sum, sum), (await app.LogAsync(1, "use"), await app.LogAsync(2, "use")));
    }

    [Fact]
    public async Task KilledWithItsOwnAgent_ItsWorkflowsEndWithAReasonAndKeepTheirLogs()
    {
        using var site = new Installation();
        var server = await site.StartServerAsync("--capacity", "1");
        var app = site.Checkout();
        app.Push(Script("a", "env | grep -c of-the-tests || true; echo begun; sleep 1000"), Script("b"));
        await app.AwaitLineAsync(1, "a", "begun");

        await server.KillAsync();
        await site.StartServerAsync();

        var pipeline = await app.AwaitAsync(1, "error");
        Assert.Equal(["error", "success"], pipeline["workflows"].Each("state"));
        Assert.Equal("its agent was killed while it ran", pipeline.Workflow("a").Text("error"));
        Assert.Equal("0\nbegun\n", await app.LogAsync(1, "a"));
        Assert.Single((await site.Admin.GetAsync("/api/agents")).AsArray());
    }
}
