namespace Mynah.Server.Tests.Logs;

public sealed class LogSearchTests
{
    [Fact]
    public async Task ALog_IsSearchedThroughItsColoursAndOutlinedByItsCommands()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(
            ("out", "one\n\e[31mNee\e[0mdle\n"),
            (".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [cat out, seq 1 9000]}]"));
        var step = (await checkout.AwaitAsync(1, "success"))["workflows"]![0]!["children"]!.AsArray()[^1]!;
        var log = $"{await checkout.RouteAsync()}/logs/1/{step["id"]}";

        var found = await server.Admin.GetAsync(log + "/search?text=needle");
        var many = await server.Admin.GetAsync(log + "/search?text=1");
        var commands = (await server.Admin.GetAsync(log + "/outline"))["commands"]!.AsArray();

        Assert.Equal("""{"lines":[2],"is_complete":true}""", found.ToJsonString());
        Assert.Equal((2000, false), (many["lines"]!.AsArray().Count, (bool)many["is_complete"]!));
        Assert.Equal([0, 3], commands.Select(command => (int)command!["line"]!));
        Assert.Single((await server.Admin.GetAsync(log + "/outline?from=1"))["commands"]!.AsArray());
        Assert.Equal(HttpStatusCode.BadRequest, (await server.Admin.SendAsync("GET", log + "/search")).Status);
    }
}
