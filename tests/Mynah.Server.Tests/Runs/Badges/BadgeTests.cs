using System.Xml.Linq;

namespace Mynah.Server.Tests.Runs.Badges;

public sealed class BadgeTests
{
    [Fact]
    public async Task PrivateRepository_ShowsItsStatusToStrangersOnlyWhilePublished()
    {
        await using var server = await TestServer.StartAsync();
        var agent = server.StartAgent();
        var checkout = server.Checkout("acme/shop/app");
        checkout.Push((".woodpecker/test.yaml", "steps: [{name: a, image: sh, commands: [echo]}, "
            + "{name: b, image: sh, commands: [test $CI_COMMIT_BRANCH = main]}]"));
        checkout.TryPush("HEAD:refs/heads/broken");
        await Task.WhenAll(checkout.AwaitAsync(1, "success"), checkout.AwaitAsync(2, "failure"));
        await agent.DrainAsync();
        await server.Admin.PostAsync(await checkout.RouteAsync("/pipelines"), """{"branch": "broken"}""");
        var (anybody, setting) = (server.Anonymous, await checkout.RouteAsync("/badge"));
        var byId = $"/api/badges/{await checkout.IdAsync()}";
        async Task<string> TitleAsync(ApiCaller caller, string path) =>
            XElement.Parse((await caller.SendAsync("GET", path)).Text).Elements().First().Value;

        var missing = await anybody.SendAsync("GET", "/api/badges/acme/none/status.svg");
        foreach (var path in (string[])[$"{byId}/status.svg", $"{byId}/cc.xml", "/api/badges/acme/shop/app/status.svg"])
        {
            var hidden = await anybody.SendAsync("GET", path);
            Assert.Equal((HttpStatusCode.Unauthorized, missing.Text), (hidden.Status, hidden.Text));
        }

        Assert.Equal("pipeline: success", await TitleAsync(server.Admin, $"{byId}/status.svg"));

        var published = await server.Admin.CallAsync("PUT", setting);
        Assert.Equal("pipeline: success", await TitleAsync(anybody, (string)published["svg_url"]!));
        (string Query, string Title)[] badges =
        [
            ("branch=broken", "pipeline: failure"),
            ("branch=broken&events=push,manual", "pipeline: started"),
            ("events=cron", "pipeline: none"),
            ("branch=broken&workflow=test", "test: failure"),
            ("branch=broken&workflow=test&step=a", "test: a: success"),
            ("workflow=%3Cb%3E%01", "<b>: none"),
        ];
        foreach (var (query, title) in badges)
        {
            Assert.Equal(title, await TitleAsync(anybody, $"/api/badges/acme/shop/app/status.svg?{query}"));
        }

        async Task<string> MonitorAsync(string path) => string.Join(' ', XElement
            .Parse((await anybody.SendAsync("GET", path)).Text).Element("Project")!.Attributes().Take(4)
            .Select(attribute => attribute.Value));
        Assert.Equal("acme/shop/app Building Failure 2", await MonitorAsync($"{byId}/cc.xml"));
        Assert.Equal(
            "acme/shop/app Sleeping Success 1",
            await MonitorAsync("/api/badges/acme/shop/app/cc.xml?branch=main"));
        Assert.Equal(HttpStatusCode.BadRequest, (await anybody.SendAsync("GET", $"{byId}/status.svg?events=x")).Status);

        await server.Admin.CallAsync("DELETE", setting);
        Assert.Equal(HttpStatusCode.Unauthorized, (await anybody.SendAsync("GET", $"{byId}/status.svg")).Status);
    }
}
