using System.Text.Encodings.Web;
using System.Text.Json;

namespace Mynah.Server.Tests.Host.Web;

public sealed class DescriptionCopyTests
{
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    [Fact]
    public async Task TheWebAppsCopy_IsWhatTheServerDescribes()
    {
        await using var server = await TestServer.StartAsync();
        var served = (await server.Anonymous.GetAsync("/api/openapi.json")).AsObject();
        served.Remove("servers");
        served["info"]!["version"] = "";
        var copy = Path.Combine(AppContext.BaseDirectory, "../../../../web/openapi.json");
        if (Environment.GetEnvironmentVariable("REFRESH_OPENAPI") is not null)
        {
            File.WriteAllText(copy, served.ToJsonString(Readable) + "\n");
        }

        var isCurrent = JsonNode.DeepEquals(served, JsonNode.Parse(File.ReadAllText(copy)));

        Assert.True(isCurrent, "web/openapi.json is stale; run scripts/refresh-openapi");
    }
}
