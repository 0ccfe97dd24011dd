namespace Mynah.Cli.Tests.Commands;

public sealed class RemoteErrorTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task WhatCannotRun_IsRefusedByName()
    {
        App.WriteScript(".mynah.yaml", "true");
        (await App.RunAsync("run", "--remote", "--trusted")).IsRefused("--trusted cannot be used");
        (await App.RunAsync("run", "--server", Server.Url)).IsRefused("it needs --remote");
        (await App.RunAsync("run", "--remote", "--token", "wrong")).IsRefused("does not accept the token");

        await Api.PostAsync(
            $"/api/orgs/{(await Api.GetAsync("/api/user"))["org_id"]}/secrets",
            """{"name": "stored", "value": "not for direct runs", "events": ["push"]}""");
        App.Write(".mynah.yaml", """
            steps:
              - {name: s, image: sh, privileged: true, environment: {S: {from_secret: stored}}, commands: ["true"]}
            """);
        App.Commit();
        App.Current = Directory.CreateDirectory($"{App.Root}/below").FullName;
        var refused = await App.RunAsync("run", "--remote", "--json");

        refused.IsRefused("../.mynah.yaml:2:");
        Assert.Contains("a direct run is never trusted", refused.Errors);
        Assert.Contains("was not passed to this direct run", refused.Errors);
    }

    [Fact]
    public async Task Requests_AreHeldToTheCallersOwnRepositories()
    {
        const string Runs = "/api/user/direct-runs";
        var first = await Api.PostAsync(Runs + "/repository", """{"checkout": "a", "name": "../my app"}""");
        var again = await Api.PostAsync(Runs + "/repository", """{"checkout": "a", "name": "../my app"}""");
        var other = await Api.PostAsync(Runs + "/repository", """{"checkout": "b", "name": "../my app"}""");
        var ordinary = await Api.PostAsync("/api/repos", $$"""{"full_name": "{{Login}}/app"}""");
        string Start(object? repository, string snapshot = "refs/snapshots/x") =>
            $$$"""{"repository": {{{repository}}}, "snapshot": "{{{snapshot}}}", "trigger": {"event": "push"}}""";

        Assert.StartsWith($"{Login}/my-app.direct-", (string?)first["full_name"]);
        Assert.Equal(("direct", "private"), ((string?)first["source"], (string?)first["visibility"]));
        Assert.Equal((long)first["id"]!, (long)again["id"]!);
        Assert.NotEqual((long)first["id"]!, (long)other["id"]!);
        Assert.Contains("for your direct runs", (await Api.SendAsync("POST", Runs, Start(ordinary["id"]))).Text);
        Assert.Contains("for your direct runs", (await Server.Admin.SendAsync("POST", Runs, Start(first["id"]))).Text);
        Assert.Contains("no such snapshot", (await Api.SendAsync("POST", Runs, Start(first["id"], "HEAD"))).Text);
        Assert.Equal(HttpStatusCode.BadRequest, (await Api.SendAsync("POST", Runs + "/repository", "{}")).Status);
    }
}
