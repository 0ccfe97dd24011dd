using System.IO.Pipelines;
using System.Text.Json;
using Microsoft.Extensions.Hosting;

namespace Mynah.Server.Platform.Http;

/// <summary>A response that streams server-sent events.</summary>
internal sealed class EventStream : IDisposable
{
    // Proxies drop a connection after a minute of silence, so ping well before that.
    private static readonly TimeSpan MaxPingInterval = TimeSpan.FromSeconds(20);

    private readonly PipeWriter _body;
    private readonly CancellationTokenSource _end;

    public EventStream(HttpContext context)
    {
        context.Response.ContentType = "text/event-stream";
        context.Response.Headers.CacheControl = "no-cache";
        context.Response.Headers["X-Accel-Buffering"] = "no";
        _body = context.Response.BodyWriter;

        var stopping = context.RequestServices.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        _end = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        _end.Token.Register(context.Abort);

        var halfALease = context.RequestServices.GetRequiredService<ServerOptions>().Lease / 2;
        PingInterval = halfALease < MaxPingInterval ? halfALease : MaxPingInterval;
    }

    /// <summary>The time between pings. Like the agents' heartbeat, it shrinks with a short lease.</summary>
    public TimeSpan PingInterval { get; }

    /// <summary>Cancelled when the client disconnects or the server stops.</summary>
    public CancellationToken Ended => _end.Token;

    public void Add<T>(T data, long? id = null)
    {
        Encoding.UTF8.GetBytes(id is null ? "data: " : $"id: {id}\ndata: ", _body);
        using (var json = new Utf8JsonWriter(_body))
        {
            JsonSerializer.Serialize(json, data, ApiJson.Of<T>());
        }

        Encoding.UTF8.GetBytes("\n\n", _body);
    }

    /// <summary>Adds a named event with one line of text.</summary>
    public void Add(string name, string text) => Encoding.UTF8.GetBytes($"event: {name}\ndata: {text}\n\n", _body);

    public async Task PingAsync()
    {
        Encoding.UTF8.GetBytes(": ping\n\n", _body);
        await FlushAsync();
    }

    public async Task FlushAsync() => await _body.FlushAsync(Ended);

    public void Dispose() => _end.Dispose();
}
