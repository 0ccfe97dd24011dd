namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class ReportTests
{
    [Fact]
    public async Task StepsReport_IsServedAndKeptByARestartOfWhatFailed()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(
            ("junit.xml", """
                <testsuite name="s"><testcase name="a" time="2"><failure message="no"/></testcase></testsuite>
                """),
            (".mynah/test.yaml", "steps: [{name: unit, image: sh, commands: [echo], reports: {junit: junit.xml}}]"),
            (".mynah/other.yaml", "steps: [{name: bad, image: sh, commands: [exit 1]}]"));
        await checkout.AwaitAsync(1, "failure");

        await server.Admin.PostAsync(await checkout.RouteAsync("/pipelines/1/restart-failed"));

        var step = (await checkout.AwaitAsync(2, "failure")).Step("unit")["id"];
        var expected = JsonNode.Parse($$"""
            [{"step_id": {{step}}, "workflow": "test", "step": "unit", "tests": 1, "failed": 1, "errors": 0,
              "skipped": 0, "seconds": 2, "failures": [{"suite": "s", "name": "a", "message": "no", "details": ""}],
              "slowest": [{"suite": "s", "name": "a", "seconds": 2}]}]
            """);
        var reports = await server.Admin.GetAsync(await checkout.RouteAsync("/pipelines/2/reports"));
        Assert.True(JsonNode.DeepEquals(expected, reports), reports.ToString());
    }
}
