using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class ServerStopTests
{
    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    public async Task IdleServerIsStopped_LogsNoError(string signal)
    {
        using var site = new Installation();
        var server = await site.StartServerAsync();
        await server.AwaitLogAsync("connected to");

        await AssertStopsQuietlyAsync(server, signal);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    public async Task ServerWithAnAgentAndOpenStreamsIsStopped_LogsNoError(string signal)
    {
        using var site = new Installation();
        var server = await site.StartServerAsync("--no-agent");
        var agent = await site.StartAgentAsync();
        var app = site.Checkout();
        app.Push(Script("a", "echo begun; while sleep 0.01; do echo more; done"));
        await app.AwaitLineAsync(1, "a", "begun");
        var (id, step) = (await app.IdAsync(), (await app.PipelineAsync(1)).Step("a")["id"]);
        string[] routes = ["events", $"logs/{id}/1/{step}", $"pipelines/{id}/1"];

        // Several of each, since a stream's end races with that of its request.
        var streams = await Task.WhenAll(Enumerable.Repeat(routes, 8).SelectMany(all => all).Select(route =>
            ApiCaller.Http.SendAsync(
                site.Admin.Request("GET", $"/api/stream/{route}"),
                HttpCompletionOption.ResponseHeadersRead)));

        Assert.All(streams, stream => Assert.Equal(HttpStatusCode.OK, stream.StatusCode));
        await AssertStopsQuietlyAsync(server, signal);
        Assert.DoesNotContain("Exception", agent.Log);
        Array.ForEach(streams, stream => stream.Dispose());
    }

    private static async Task AssertStopsQuietlyAsync(Daemon server, string signal)
    {
        server.Process.Signal(signal);

        Assert.Equal(0, await server.Process.ExitCodeAsync());
        Assert.DoesNotMatch("Exception|Z (error|warning) |mynah: error", server.Log);
    }
}
