using System.Text.Json;
using Json.Schema;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Host.OpenApi;

public sealed class OpenApiTests
{
    [Fact]
    public async Task Description_DeclaresEveryParameterAndFitsRealReplies()
    {
        await using var server = await TestServer.StartAsync();
        var document = await server.Anonymous.GetAsync("/api/openapi.json");
        var operations = document["paths"]!.AsObject()
            .SelectMany(path => path.Value!.AsObject().Select(method => (Path: path.Key, Operation: method.Value!)))
            .ToList();

        Assert.Distinct(operations.Select(each => (string)each.Operation["operationId"]!));
        Assert.All(operations, each =>
        {
            var holes = each.Path.Split('/').Where(part => part.StartsWith('{')).Select(part => part.Trim('{', '}'));
            Assert.Equal(holes, Parameters(each.Operation, "path"));
            Assert.NotEmpty(each.Operation["security"]!.AsArray());
        });
        Assert.Contains("perPage", Parameters(document["paths"]!["/api/users"]!["get"]!, "query"));
        Assert.Equal("bearer", (string?)document["components"]!["securitySchemes"]!["token"]!["scheme"]);
        var schemas = document["components"]!["schemas"]!;
        Assert.Equal("""["private","internal","public"]""", schemas["Visibility"]!["enum"]!.ToJsonString());
        Assert.Contains("full_name", schemas["RepositoryInfo"]!["required"]!.AsArray().GetValues<string>());
        Assert.Null(schemas["RepositoryPatch"]!["required"]);

        var checkout = server.Checkout();
        checkout.Push((".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [echo]}]"));
        var (repository, group) = (await checkout.RouteAsync(), await server.Admin.GroupRouteAsync("acme"));
        await server.Admin.GrantAsync(repository, "admin", "write");
        (string Template, string Path)[] samples =
        [
            ("/api/user/repos", "/api/user/repos"),
            ("/api/user/tokens", "/api/user/tokens"),
            ("/api/audit", "/api/audit"),
            ("/api/groups/{group_id}", group),
            ("/api/repos/{repo_id}/members", repository + "/members"),
            ("/api/repos/{repo_id}/pipelines/{pipeline_number}", repository + "/pipelines/1"),
        ];
        foreach (var (template, path) in samples)
        {
            var reply = (await server.Admin.SendAsync("GET", path)).Text;
            var schema = SchemaOf(document, template);
            Assert.True(schema.Evaluate(JsonElement.Parse(reply)).IsValid, $"{path}: {reply}");
            Assert.False(schema.Evaluate(JsonElement.Parse("[{}]")).IsValid, $"{path} takes anything");
        }
    }

    private static IEnumerable<string> Parameters(JsonNode operation, string place) =>
        (operation["parameters"]?.AsArray() ?? [])
        .Where(parameter => (string?)parameter!["in"] == place)
        .Select(parameter => (string)parameter!["name"]!);

    private static JsonSchema SchemaOf(JsonNode document, string path)
    {
        var content = document["paths"]![path]!["get"]!["responses"]!["200"]!["content"]!;
        var schema = content["application/json"]!["schema"]!.DeepClone();
        schema["$defs"] = document["components"]!["schemas"]!.DeepClone();
        return JsonSchema.FromText(schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/"));
    }
}
