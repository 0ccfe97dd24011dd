using System.Net.Sockets;
using System.Text;

namespace Mynah.Bench;

/// <summary>
/// The calls that Woodpecker's Docker backend makes to the engine, replayed. It is not Woodpecker itself: nothing is
/// parsed, masked or reported.
/// </summary>
internal sealed class Baseline : IDisposable
{
    private static readonly string Address =
        (Environment.GetEnvironmentVariable("DOCKER_HOST") ?? "/var/run/docker.sock").Replace("unix://", "");

    private readonly HttpClient _engine = new(new SocketsHttpHandler { UseProxy = false, ConnectCallback = DialAsync })
    {
        BaseAddress = new Uri("http://docker"),
    };

    /// <summary>Runs the stages in sequence and each stage's scripts in parallel, and returns their output.</summary>
    public async Task<string> RunAsync(IEnumerable<string[]> stages, IEnumerable<string> services)
    {
        var (name, output) = ($"mynah-bench-{Guid.NewGuid():N}", new StringBuilder());
        await CallAsync("POST", "/volumes/create", new JsonObject { ["Name"] = name });
        await CallAsync("POST", "/networks/create", new JsonObject { ["Name"] = name });
        var detached = await Task.WhenAll(services.Select(script => StartAsync(name, script)));
        foreach (var stage in stages)
        {
            output.AppendJoin("", await Task.WhenAll(stage.Select(script => RunStepAsync(name, script))));
        }

        await Task.WhenAll(detached.Select(container => CallAsync("DELETE", $"{container}?force=1&v=1")));
        await CallAsync("DELETE", $"/volumes/{name}");
        await CallAsync("DELETE", $"/networks/{name}");
        return output.ToString();
    }

    public void Dispose() => _engine.Dispose();

    private async Task<string> RunStepAsync(string workflow, string script)
    {
        var container = await StartAsync(workflow, script);
        var output = await CallAsync("GET", $"{container}/logs?follow=1&stdout=1&stderr=1");
        await CallAsync("POST", $"{container}/wait");
        await CallAsync("GET", $"{container}/json");
        await CallAsync("DELETE", $"{container}?force=1&v=1");
        return output;
    }

    private async Task<string> StartAsync(string workflow, string script)
    {
        var wanted = new JsonObject
        {
            ["Image"] = Lab.Image,
            ["Cmd"] = new JsonArray("sh", "-ec", script),
            ["HostConfig"] = new JsonObject { ["Binds"] = new JsonArray($"{workflow}:/work") },
        };
        var id = (string)JsonNode.Parse(await CallAsync("POST", "/containers/create", wanted))!["Id"]!;
        await CallAsync("POST", $"/networks/{workflow}/connect", new JsonObject { ["Container"] = id });
        await CallAsync("POST", $"/containers/{id}/start");
        return $"/containers/{id}";
    }

    private async Task<string> CallAsync(string method, string path, JsonObject? body = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path)
        {
            Content = body is null ? null : new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json"),
        };
        using var reply = await _engine.SendAsync(request);
        var text = Encoding.Latin1.GetString(await reply.Content.ReadAsByteArrayAsync());
        return reply.IsSuccessStatusCode ? text : throw new IOException($"{path}: {text}");
    }

    private static async ValueTask<Stream> DialAsync(SocketsHttpConnectionContext context, CancellationToken cancel)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        await socket.ConnectAsync(new UnixDomainSocketEndPoint(Address), cancel);
        return new NetworkStream(socket, ownsSocket: true);
    }
}
