namespace Mynah.Server.Tests.Runs.History;

public sealed class HistoryTests
{
    [Fact]
    public async Task OneEndedAndOneWaiting_ShowInTheHistoryAndOnlyToReaders()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        const string Steps = "steps: [{name: a, image: sh, commands: ['true']}]";
        checkout.Push((".woodpecker.yaml", Steps));
        var workflow = (await checkout.AwaitAsync(1, "success"))["workflows"]![0]!;
        checkout.Push((".woodpecker.yaml", $"labels: {{gpu: large}}\n{Steps}"));
        var route = await checkout.RouteAsync() + "/history";

        var history = (await server.Admin.GetAsync(route)).AsArray();

        Assert.Equal(["pending", "success"], history.Select(result => (string?)result!["status"]));
        Assert.Equal([false, true], history.Select(result => result!["duration_ms"] is not null));
        Assert.Equal((long)workflow["finished"]!, (long)workflow["finished_ms"]! / 1000);
        Assert.Single((await server.Admin.GetAsync(route + "?limit=1")).AsArray());
        Assert.Empty((await server.Admin.GetAsync(route + "?branch=other")).AsArray());
        Assert.Equal(HttpStatusCode.BadRequest, (await server.Admin.SendAsync("GET", route + "?limit=501")).Status);
        var listed = (await server.Admin.GetAsync("/api/user/repos"))[0]!;
        Assert.Equal(history.ToJsonString(), listed["recent_results"]!.ToJsonString());
        var active = Assert.Single((await server.Admin.GetAsync("/api/user/active-pipelines")).AsArray());
        Assert.Equal(2, (int)active!["number"]!);
        var stranger = await server.AddUserAsync("stranger");
        Assert.Empty((await stranger.GetAsync("/api/user/active-pipelines")).AsArray());
    }
}
