using Mynah.Protocol.Agents;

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
        Assert.Empty((await server.Admin.GetAsync(log + "/search?text=needle&from=3"))["lines"]!.AsArray());
        Assert.Equal([0, 3], commands.Select(command => (int)command!["line"]!));
        Assert.Single((await server.Admin.GetAsync(log + "/outline?from=1"))["commands"]!.AsArray());
        Assert.Equal(HttpStatusCode.BadRequest, (await server.Admin.SendAsync("GET", log + "/search")).Status);
    }

    [Fact]
    public async Task OutputThatLooksLikeACommand_IsOutputAndTheDownloadHasNoMarks()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(
            ("out", "+ seq 600\n\e[1m\e[32m\e[0m\e[31m\n"),
            (".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [cat out; seq 300, seq 600]}]"));
        var step = (await checkout.AwaitAsync(1, "success"))["workflows"]![0]!["children"]!.AsArray()[^1]!;
        var log = $"{await checkout.RouteAsync()}/logs/1/{step["id"]}";

        var outline = await server.Admin.GetAsync(log + "/outline");
        var lines = (await server.Admin.GetAsync(log + "?limit=2")).AsArray();
        var download = await server.Admin.SendAsync("GET", log + "/download");

        Assert.Equal([0, 303], outline["commands"]!.AsArray().Select(command => (int)command!["line"]!));
        Assert.Equal(["runner", null], lines.Select(line => (string?)line!["command"]));
        Assert.StartsWith("+ cat out; seq 300\n+ seq 600\n", download.Text, StringComparison.Ordinal);
        Assert.Equal(
            [(250, "\e[m\e[31m"), (500, "\e[m")],
            outline["styles"]!.AsArray().Select(style => ((int)style!["line"]!, (string)style["escapes"]!)));
    }

    [Fact]
    public async Task LogFromAnAgentThatMarksNothing_CommandsAreGuessed()
    {
        await using var server = await TestServer.StartAsync();
        using var agent = await PuppetAgent.DialAsync(server, PuppetAgent.Greeting());
        var checkout = server.Checkout();
        checkout.Push((".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [make]}]"));
        var job = await agent.StartAsync();
        var offset = await agent.DeliverAsync(job, 0, PuppetAgent.Record(RecordKind.Log, 0, "+ make\nok\n+ x\n"));
        await agent.SucceedAsync(job, offset);
        var step = (await checkout.AwaitAsync(1, "success"))["workflows"]![0]!["children"]![0]!;

        var lines = await server.Admin.GetAsync($"{await checkout.RouteAsync()}/logs/1/{step["id"]}");

        Assert.Equal(["guess", null, "guess"], lines.AsArray().Select(line => (string?)line!["command"]));
    }
}
