namespace Mynah.Server.Tests.Triggers.Remotes;

/// <summary>A repository that a test server mirrors from a URL.</summary>
internal sealed record Connected(TestServer Server, string Route, TestCheckout Pipelines)
{
    public static string Body(string name, string url, JsonObject? remote = null) =>
        new JsonObject { ["full_name"] = name, ["clone_url"] = url, ["remote"] = remote }.ToJsonString();

    public static async Task<Connected> CreateAsync(
        TestServer server,
        string name,
        string url,
        JsonObject? remote = null)
    {
        var repository = await server.Admin.PostAsync("/api/repos", Body(name, url, remote));
        return new Connected(server, $"/api/repos/{repository["id"]}", server.Checkout(name));
    }

    public Task<JsonNode> RemoteAsync() => Server.Admin.GetAsync($"{Route}/remote");

    public async Task RequestFetchAsync() =>
        await Server.Anonymous.PostAsync((string)(await RemoteAsync())["hook_url"]!, """{"after": "a lie"}""");

    public async Task<JsonNode> AwaitPipelineAsync(long number)
    {
        var route = $"{Route}/pipelines/{number}";
        await Eventually.TrueAsync(async () =>
            (await Server.Admin.SendAsync("GET", route)).Status == HttpStatusCode.OK);
        return await Server.Admin.GetAsync(route);
    }

    public async Task<string> AwaitErrorAsync()
    {
        var error = "";
        await Eventually.TrueAsync(async () => (error = (string)(await RemoteAsync())["last_error"]!).Length > 0);
        return error;
    }
}

internal static class Checks
{
    public static void Has(this string text, string part) => Assert.True(text.Contains(part), $"no {part} in: {text}");

    public static void Lacks(this string text, string part) => Assert.False(text.Contains(part), $"{part} in: {text}");

    public static void Is(this Reply reply, HttpStatusCode status, string words = "")
    {
        Assert.True(reply.Status == status, $"{reply.Status}: {reply.Text}");
        reply.Text.Has(words);
    }

    public static string[] Changes(this JsonNode pipeline) =>
        [.. pipeline["changed_files"]?.AsArray().Select(file => (string)file!) ?? []];

    public static async Task<string[]> BuiltRefsAsync(this TestCheckout checkout, TestServer server) =>
    [
        .. (await server.Admin.GetAsync(await checkout.RouteAsync("/pipelines"))).AsArray()
            .Select(pipeline => (string)pipeline!["ref"]!).Reverse(),
    ];
}
