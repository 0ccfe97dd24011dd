using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class ProxyTests
{
    // By default nginx drops a connection after 60 s of silence, and a lease lasts 45 s. Both are scaled down here.
    private const int ProxyTimeout = 8;
    private const int Lease = 6;

    [Fact]
    public async Task BehindNginxAsTheManualSetsItUp_AnAgentAndAReaderStayConnected()
    {
        Tool.Require("nginx");
        using var site = new Installation();
        var proxy = Installation.NewAddress();
        await site.StartServerAsync("--no-agent", "--lease", $"{Lease}s");
        Nginx.Start(site, $"listen {proxy}; proxy_read_timeout {ProxyTimeout}s;");
        var agent = await site.StartAgentAsync(through: proxy);
        var (app, gate) = (site.Checkout(through: proxy), site.Gate());
        app.Push(
            Script("quiet", $"echo begun; {gate.Wait}; head -c 3000000 /dev/urandom > big", "artifacts: [big]"),
            Script("use", "wc -c < big", "depends_on: [quiet]"));
        await app.AwaitLineAsync(1, "quiet", "begun");
        var step = (await app.PipelineAsync(1)).Step("quiet")["id"];
        using var request = site.Admin.Request("GET", $"http://{proxy}/api/stream/logs/{await app.IdAsync()}/1/{step}");
        using var reader = await ApiCaller.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancel);

        // Here the passing of time is the very thing that is tested.
        await Task.Delay(TimeSpan.FromSeconds(ProxyTimeout + 2), Cancel);
        gate.Open();

        await app.AwaitAsync(1, "success");
        Assert.Equal("3000000\n", await app.LogAsync(1, "use"));
        Assert.EndsWith("event: eof\ndata: eof\n\n", await reader.Content.ReadAsStringAsync(Cancel));
        Assert.DoesNotContain("no connection", agent.Log.Split("connected to", 2)[1]);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;
}
