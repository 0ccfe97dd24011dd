using Mynah.Server.Host;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Tests.Triggers;

public sealed class MetadataReplayTests : Scenario
{
    [Fact]
    public async Task DownloadedFromAServer_GivesALocalRunTheSameVariables()
    {
        var options = new ServerOptions
        {
            DataFolder = App.Beside("server"),
            Listen = new IPEndPoint(IPAddress.Loopback, 0),
            AdminToken = "admin-token-of-the-tests",
            AgentSecret = App.Variables["MYNAH_AGENT_SECRET"] = "agent-secret-of-the-tests",
        };
        await using var server = await MynahServer.StartAsync(options, TestContext.Current.CancellationToken);
        using var agent = App.Start("agent", "--server", server.Url, "--data", App.Beside("a"), "--backend", "local");
        var admin = new ApiCaller(server.LocalUrl, options.AdminToken);
        var checkout = new TestCheckout(admin, "acme/shop/app", App.Root);
        App.WriteScript(
            ".woodpecker.yaml",
            "env | grep -E '^(FLAVOUR|CI_(COMMIT|REPO|PREV|PIPELINE|FORGE))' | grep -vE '_(STARTED|FINISHED)=' | sort");
        checkout.Push();
        await checkout.AwaitAsync(1, "success");
        await admin.PostAsync(await checkout.RouteAsync("/pipelines"), """{"variables": {"FLAVOUR": "Grüße"}}""");
        await checkout.AwaitAsync(2, "success");
        var onServer = (await checkout.LogAsync(2, "s")).TrimEnd().Split('\n');
        var metadata = await admin.SendAsync("GET", await checkout.RouteAsync("/pipelines/2/metadata"));
        File.WriteAllText(App.Beside("m.json"), metadata.Text);

        string[] replay = ["run", "--json", "--backend", "local", "--metadata-file", App.Beside("m.json")];
        var local = (await App.RunAsync(replay)).Exits(0).Log;

        Assert.Contains("FLAVOUR=Grüße", onServer);
        Assert.Contains("CI_PREV_PIPELINE_STATUS=success", onServer);
        Assert.Equal(onServer, local.SkipWhile(line => line != onServer[0]));
        Assert.Contains("FLAVOUR=plain", (await App.RunAsync([.. replay, "--env", "FLAVOUR=plain"])).Exits(0).Log);
    }
}
