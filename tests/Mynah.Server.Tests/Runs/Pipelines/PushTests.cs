namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class PushTests
{
    [Fact]
    public async Task FirstPush_CreatesAPrivateRepositoryAndRunsItsPipeline()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();

        var said = checkout.Push(
            ("greeting", "hello from the commit\n"),
            (".woodpecker/build.yaml", """
                artifacts: [out]
                cache: [{key: fixed, paths: [out]}]
                steps: [{name: make, image: sh, commands: [mkdir -p out, cp greeting out/, echo V=7 >> $CI_OUTPUT]}]
                """),
            (".woodpecker/ship.yaml", """
                depends_on: [build]
                steps:
                  - {name: show, image: sh, environment: {V: {from_output: V}}, commands: [cat out/greeting, echo v$V]}
                """));

        Assert.Contains("pipeline #1 started", said);
        var pipeline = await checkout.AwaitAsync(1, "success");
        Assert.Equal("push", (string?)pipeline["event"]);
        Assert.Equal("+ cat out/greeting\nhello from the commit\n+ echo v$V\nv7\n", await checkout.LogAsync(1, "show"));
        var anonymous = await server.Anonymous.SendAsync("GET", await checkout.RouteAsync());
        Assert.Equal(HttpStatusCode.Unauthorized, anonymous.Status);
    }
}
