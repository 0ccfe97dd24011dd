namespace Mynah.Server.Tests.Runs.History;

public sealed class EventTests
{
    private static readonly (string, string) Config =
        (".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [echo]}]");

    [Fact]
    public async Task Stream_ShowsEachReaderWhatItMaySeeAtThatMoment()
    {
        await using var server = await TestServer.StartAsync();
        var (admin, ann) = (server.Admin, await server.AddUserAsync("ann"));
        var (hidden, open) = (server.Checkout("acme/hidden"), server.Checkout("acme/open"));
        hidden.Push(("file", ""));
        open.Push(("file", ""));
        await admin.PatchAsync(
            await open.RouteAsync(),
            """{"visibility": "public", "cancel_previous_pipeline_events": []}""");
        await admin.PatchAsync(await hidden.RouteAsync(), """{"cancel_previous_pipeline_events": []}""");
        using var annSees = await FollowAsync(ann);
        using var anybodySees = await FollowAsync(server.Anonymous);

        hidden.Push(Config);
        open.Push(Config);
        Assert.Equal("acme/open 1 pending a", await NextAsync(annSees));
        Assert.Equal("acme/open 1 pending a", await NextAsync(anybodySees));

        await admin.CallAsync("PUT", await hidden.RouteAsync("/members/ann"), """{"role": "read"}""");
        hidden.Push();
        Assert.Equal("acme/hidden 2 pending a", await NextAsync(annSees));

        await admin.CallAsync("DELETE", await hidden.RouteAsync("/members/ann"));
        hidden.Push();
        await admin.PostAsync(await open.RouteAsync("/pipelines/1/cancel"));
        Assert.Equal("acme/open 1 killed a", await NextAsync(annSees));
        Assert.Equal("acme/open 1 killed a", await NextAsync(anybodySees));

        await admin.CallAsync("DELETE", "/api/users/ann/tokens");
        open.Push();
        Assert.Null(await NextAsync(annSees));
    }

    [Fact]
    public async Task Feed_HoldsThePipelinesOfTheUsersOwnRepositories()
    {
        await using var server = await TestServer.StartAsync();
        var ann = await server.AddUserAsync("ann");
        var own = server.Checkout("ann/own", ann);
        var (joined, open) = (server.Checkout("acme/b"), server.Checkout("acme/c"));
        joined.Push(Config);
        own.Push(Config);
        joined.Push();
        open.Push(Config);
        await server.Admin.CallAsync("PUT", await joined.RouteAsync("/members/ann"), """{"role": "read"}""");
        await server.Admin.PatchAsync(await open.RouteAsync(), """{"visibility": "public"}""");
        async Task<IEnumerable<string>> FeedAsync(string query) => (await ann.GetAsync($"/api/user/feed{query}"))
            .AsArray()
            .Select(entry => $"{entry!["full_name"]} {entry["number"]}");

        Assert.Equal(["acme/b 2", "ann/own 1", "acme/b 1"], await FeedAsync(""));
        Assert.Equal(["acme/b 1"], await FeedAsync("?page=2&perPage=2"));
        Assert.Equal(["acme/b 2", "ann/own 1"], await FeedAsync("?latest=true"));
    }

    private static async Task<StreamReader> FollowAsync(ApiCaller caller)
    {
        using var request = caller.Request("GET", "/api/stream/events");
        var reply = await ApiCaller.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        var events = new StreamReader(await reply.Content.ReadAsStreamAsync());
        Assert.Equal(": ping", await events.ReadLineAsync());
        return events;
    }

    /// <summary>Null at the stream's end.</summary>
    private static async Task<string?> NextAsync(StreamReader events)
    {
        using var patience = new CancellationTokenSource(Eventually.Limit);
        while (await events.ReadLineAsync(patience.Token) is { } line)
        {
            if (line.Split("data: ", 2) is ["", var json] && JsonNode.Parse(json) is { } change)
            {
                var (name, pipeline) = (change["repo"]!["full_name"], change["pipeline"]!);
                return $"{name} {pipeline["number"]} {pipeline["status"]} {pipeline.Step("a")["name"]}";
            }
        }

        return null;
    }
}
