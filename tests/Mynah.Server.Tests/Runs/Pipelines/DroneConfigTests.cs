namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class DroneConfigTests
{
    [Fact]
    public async Task OnlyADroneFile_APushIsToldAndAManualRunIsRefused()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();

        var output = app.Push((".drone.yml", "kind: pipeline"));
        var manual = await app.PostAsync("", """{"branch": "main"}""");

        Assert.Contains(".drone.yml is in Drone's format", output);
        Assert.Equal(("1", "error"), (manual.Text("number"), manual.Text("status")));
    }
}
