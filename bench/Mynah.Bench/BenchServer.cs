using System.Net.Http.Headers;
using System.Text;

namespace Mynah.Bench;

/// <summary>A running <c>mynah server</c> without an agent, and an administrator's client for its API.</summary>
internal sealed record BenchServer(Lab Lab, Process Process, Uri Url)
{
    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task<BenchServer> StartAsync(Lab lab, string name, params string[] more)
    {
        var (process, line) = await lab.StartAsync(
            "is listening at",
            ["server", "--data", lab.Folder(name), "--listen", "127.0.0.1:0", "--no-agent", .. more]);
        return new BenchServer(lab, process, new Uri(line.Split(' ')[^1]));
    }

    public static async Task<BenchServer> StartWithAgentAsync(Lab lab)
    {
        var server = await StartAsync(lab, "server");
        await server.StartAgentAsync();
        return server;
    }

    public async Task<Process> StartAgentAsync() => (await Lab.StartAsync(
        "connected",
        ["agent", "--server", Url.AbsoluteUri, "--data", Lab.Folder("agent")])).Process;

    public async Task<HttpResponseMessage> SendAsync(string method, string path, string? json = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), new Uri(Url, path))
        {
            Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json"),
            Headers = { Authorization = new AuthenticationHeaderValue("Bearer", Lab.Secret) },
        };
        var reply = await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return reply.IsSuccessStatusCode
            ? reply
            : throw new IOException($"{path}: {reply.StatusCode} {await reply.Content.ReadAsStringAsync()}");
    }

    public async Task<string> CallAsync(string method, string path, string? json = null)
    {
        using var reply = await SendAsync(method, path, json);
        return await reply.Content.ReadAsStringAsync();
    }

    public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await CallAsync("GET", path))!;

    /// <summary>Pushes a checkout to the repository with the same name.</summary>
    public Task PushAsync(string checkout) => Lab.RunAsync(checkout, "git", ["push", "-q", GitUrl(checkout), "main"]);

    /// <summary>The first pipeline is the push's, and the others are its restarts.</summary>
    public async Task<long> AddPipelinesAsync(string name, int count, IEnumerable<(string, string)> files)
    {
        var checkout = await Lab.CommitAsync(name, files);
        await PushAsync(checkout);
        var id = await IdOfAsync(checkout);
        for (var made = 1; made < count; made++)
        {
            await CallAsync("POST", $"/api/repos/{id}/pipelines/1");
        }

        return id;
    }

    public string GitUrl(string checkout) =>
        $"http://x:{Lab.Secret}@{Url.Authority}/git/bench/{Path.GetFileName(checkout)}.git";

    public async Task<long> IdOfAsync(string checkout) =>
        (long)(await GetAsync($"/api/repos/lookup/bench/{Path.GetFileName(checkout)}"))["id"]!;

    /// <summary>Waits until a pipeline has succeeded.</summary>
    public async Task<JsonNode> AwaitSuccessAsync(long repository, long number)
    {
        for (; ; await Task.Delay(10))
        {
            var pipeline = await GetAsync($"/api/repos/{repository}/pipelines/{number}");
            if ((string?)pipeline["status"] is not ("pending" or "running") and var status)
            {
                Figures.Require(status == "success", $"a pipeline did not succeed: {pipeline}");
                return pipeline;
            }
        }
    }
}
