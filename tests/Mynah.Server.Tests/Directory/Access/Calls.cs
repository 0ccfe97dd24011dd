namespace Mynah.Server.Tests.Directory.Access;

/// <summary>The steps that tests of who may do what have in common.</summary>
internal static class Calls
{
    public static async Task RefusedAsync(
        this ApiCaller caller,
        int status,
        string method,
        string path,
        string? json = null,
        string saying = "")
    {
        var reply = await caller.SendAsync(method, path, json);
        Assert.True(
            (int)reply.Status == status && reply.Text.Contains(saying),
            $"{method} {path} {json}: expected {status} {saying}, got {(int)reply.Status} {reply.Text}");
    }

    /// <summary>Gives its route.</summary>
    public static async Task<string> NewRepositoryAsync(
        this ApiCaller caller,
        string name,
        string visibility = "private")
    {
        var made = await caller.PostAsync("/api/repos", $$"""{"full_name":"{{name}}","visibility":"{{visibility}}"}""");
        return $"/api/repos/{made["id"]}";
    }

    public static async Task<string> GroupRouteAsync(this ApiCaller caller, string path) =>
        $"/api/groups/{(await caller.GetAsync($"/api/groups/lookup/{path}"))["id"]}";

    public static Task GrantAsync(this ApiCaller caller, string route, string login, string role) =>
        caller.CallAsync("PUT", $"{route}/members/{login}", $$"""{"role":"{{role}}"}""");

    /// <summary>One member of each entry of a list.</summary>
    public static async Task<string[]> ColumnAsync(this ApiCaller caller, string path, string member) =>
        [.. (await caller.GetAsync(path)).AsArray().Select(entry => $"{entry![member]}")];
}
