using System.Net.Http.Headers;
using System.Text;

namespace Mynah.Testing;

internal sealed record Reply(HttpStatusCode Status, string Text, HttpResponseHeaders Headers)
{
    public JsonNode Json => JsonNode.Parse(Text)!;
}

/// <summary>
/// Calls a server as a stranger's client would: by plain JSON, and not through the product's own types.
/// </summary>
internal sealed record ApiCaller(Uri Url, string? Token)
{
    public static HttpClient Http { get; } =
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false });

    public HttpRequestMessage Request(string method, string path, string? json = null) =>
        new(new HttpMethod(method), new Uri(Url, path))
        {
            Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json"),
            Headers = { Authorization = Token is null ? null : new AuthenticationHeaderValue("Bearer", Token) },
        };

    public async Task<Reply> SendAsync(string method, string path, string? json = null)
    {
        using var request = Request(method, path, json);
        using var reply = await Http.SendAsync(request);
        return new Reply(reply.StatusCode, await reply.Content.ReadAsStringAsync(), reply.Headers);
    }

    /// <summary>The JSON of a call that must succeed; an empty object if it has none.</summary>
    public async Task<JsonNode> CallAsync(string method, string path, string? json = null)
    {
        var reply = await SendAsync(method, path, json);
        Assert.True((int)reply.Status is >= 200 and < 300, $"{method} {path}: {(int)reply.Status} {reply.Text}");
        return reply.Text.Length == 0 ? new JsonObject() : reply.Json;
    }

    public Task<JsonNode> GetAsync(string path) => CallAsync("GET", path);

    public Task<JsonNode> PostAsync(string path, string? json = null) => CallAsync("POST", path, json);

    public Task<JsonNode> PatchAsync(string path, string json) => CallAsync("PATCH", path, json);
}
