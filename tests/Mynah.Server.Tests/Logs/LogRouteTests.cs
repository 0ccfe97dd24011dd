using System.Net.ServerSentEvents;
using System.Text;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Logs;

using Directory = System.IO.Directory;

public sealed class LogRouteTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Log_IsReadLiveByRangeAndWholeAcrossARestart()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate) = (server.Checkout(), server.Gate());

        // Long lines, so that the log fills more than one blob.
        app.Push(Script("count", $"seq -f %099.0f 1 3; {gate.Wait}; seq -f %099.0f 4 30000"));
        var step = (await app.PipelineAsync(1)).Step("count")["id"];
        var route = await app.RouteAsync($"/logs/1/{step}");
        var stream = $"/api/stream/logs/{await app.IdAsync()}/1/{step}";

        var first = await FollowAsync(server, stream, lastSeen: null).Take(3).ToListAsync(Cancel);
        Assert.Equal([("1", "1"), ("2", "2"), ("3", "3")], first);
        await server.StopAsync();
        gate.Open();
        await server.RestartAsync();
        var rest = await FollowAsync(server, stream, lastSeen: "2").ToListAsync(Cancel);

        Assert.Equal(Enumerable.Range(3, 29_998).Select(line => $"{line}"), rest[..^1].Select(entry => entry.Text));
        Assert.Equal("eof", rest[^1].Text);
        await app.AwaitAsync(1, "success");
        await Eventually.TrueAsync(() => Directory.Exists(server.Folder["server/blobs/logs"]));
        Assert.Equal(["20001", "20002"], await LinesAsync(server, route + "?from=20000&limit=2"));
        Assert.Equal(["29999", "30000"], await LinesAsync(server, route + "?from=-2"));
        Assert.Equal(["1"], await LinesAsync(server, route + $"?from={long.MinValue}&limit=1"));
        Assert.Empty(await LinesAsync(server, route + $"?from={long.MaxValue}&limit=5"));
        Assert.Equal(HttpStatusCode.BadRequest, (await server.Admin.SendAsync("GET", route + "?limit=-1")).Status);
        var counted = await server.Admin.SendAsync("GET", route + "?limit=0");
        Assert.Equal(["30000"], counted.Headers.GetValues("X-Total-Count"));
        var whole = string.Concat(Enumerable.Range(1, 30_000).Select(line => $"{line:D99}\n"));
        Assert.Equal(whole, await app.LogAsync(1, "count"));
    }

    [Fact]
    public async Task LogPastTheLimit_FailsItsWorkflowAndSaysSo()
    {
        await using var server = await TestServer.StartAsync(options => options with { MaxLogBytes = 1000 });
        server.StartAgent();
        var app = server.Checkout();

        app.Push(Script("exact", "yes | head -c 1000"), Script("flood", "yes"));

        const string Reason = "the log of \"flood\" is larger than the limit of 1000 bytes";
        Assert.Equal([null, Reason], (await app.AwaitAsync(1, "failure"))["workflows"].Each("error"));
        Assert.Equal($"{await app.LogAsync(1, "exact")}\nerror: {Reason}\n", await app.LogAsync(1, "flood"));
    }

    private static string TextOf(JsonNode? entry) =>
        Encoding.UTF8.GetString(Convert.FromBase64String(entry!.Text("data")!)).TrimStart('0');

    private static async Task<IEnumerable<string>> LinesAsync(TestServer server, string route) =>
        (await server.Admin.GetAsync(route)).AsArray().Select(TextOf);

    private static async IAsyncEnumerable<(string? Id, string Text)> FollowAsync(
        TestServer server,
        string route,
        string? lastSeen)
    {
        using var request = server.Admin.Request("GET", route);
        request.Headers.Add("Last-Event-ID", lastSeen);
        using var reply = await ApiCaller.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        await foreach (var item in SseParser.Create(await reply.Content.ReadAsStreamAsync()).EnumerateAsync())
        {
            yield return (item.EventId, item.EventType == "eof" ? "eof" : TextOf(JsonNode.Parse(item.Data)));
        }
    }
}
