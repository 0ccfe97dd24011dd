using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Mynah.Protocol.Api;

namespace Mynah.Protocol.Client;

/// <summary>Calls a server's REST API. All that goes wrong is a <see cref="ServerException"/>.</summary>
public sealed class ApiClient : IDisposable
{
    private const int PageSize = 50;
    private const int LongestComplaint = 2000;

    private readonly HttpClient _http;

    /// <param name="url">Without a final slash. It may have a path, for a server behind a proxy.</param>
    /// <param name="token">Null to call as nobody.</param>
    public ApiClient(string url, string? token)
    {
        Url = url;

        // A redirect would turn a POST into a GET, or lose the token; the user is told the right address instead.
        _http = new HttpClient(new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            ConnectTimeout = TimeSpan.FromSeconds(15),
        });
        _http.DefaultRequestHeaders.UserAgent.Add(new ProductInfoHeaderValue("mynah", Product.Version));
        _http.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
    }

    public string Url { get; }

    public static HttpContent Json<T>(T body) => JsonContent.Create(body, ApiJson.Of<T>());

    public Task<T> GetAsync<T>(string route, CancellationToken cancel) =>
        CallAsync<T>(HttpMethod.Get, route, null, cancel);

    public async Task<T> CallAsync<T>(HttpMethod method, string route, HttpContent? body, CancellationToken cancel) =>
        await TryCallAsync<T>(method, route, body, cancel) ?? throw Strange(route);

    /// <summary>The default if the answer has no content.</summary>
    public async Task<T?> TryCallAsync<T>(HttpMethod method, string route, HttpContent? body, CancellationToken cancel)
    {
        using var reply = await StartAsync(method, route, body, HttpCompletionOption.ResponseContentRead, cancel);
        return reply.StatusCode == HttpStatusCode.NoContent
            ? default
            : Parse<T>(await reply.Content.ReadAsStringAsync(cancel), route);
    }

    public async Task SendAsync(HttpMethod method, string route, HttpContent? body, CancellationToken cancel) =>
        (await StartAsync(method, route, body, HttpCompletionOption.ResponseContentRead, cancel)).Dispose();

    /// <summary>A whole list. A page is asked for only when the one before it has been used up.</summary>
    public async IAsyncEnumerable<T> ListAsync<T>(string route, [EnumeratorCancellation] CancellationToken cancel)
    {
        for (var (page, count) = (1, PageSize); count == PageSize; page++)
        {
            var items = await GetAsync<List<T>>(route.With(("page", $"{page}"), ("perPage", $"{PageSize}")), cancel);
            count = items.Count;
            foreach (var item in items)
            {
                yield return item;
            }
        }
    }

    /// <summary>Hands over an answer's bytes as they come. Each piece is valid only during its call.</summary>
    public async Task DownloadAsync(string route, Action<ReadOnlyMemory<byte>> receive, CancellationToken cancel)
    {
        using var reply = await OpenAsync(route, cancel);
        await using var content = await reply.Content.ReadAsStreamAsync(cancel);
        var buffer = new byte[64 * 1024];
        while (await ReadAsync(token => content.ReadAsync(buffer, token), cancel) is > 0 and var count)
        {
            receive(buffer.AsMemory(0, count));
        }
    }

    public void Dispose() => _http.Dispose();

    internal Task<HttpResponseMessage> OpenAsync(string route, CancellationToken cancel) =>
        StartAsync(HttpMethod.Get, route, null, HttpCompletionOption.ResponseHeadersRead, cancel);

    /// <summary>Streams are pinged far more often than the time limit, so a silence that long is a dead line.</summary>
    internal async ValueTask<T> ReadAsync<T>(Func<CancellationToken, ValueTask<T>> read, CancellationToken cancel)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(_http.Timeout);
        try
        {
            return await read(patience.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            throw Lost(error);
        }
    }

    internal ServerException Lost(Exception? cause = null) => new(null, $"the connection to {Url} was lost", cause);

    internal T Parse<T>(string json, string route)
    {
        try
        {
            return JsonSerializer.Deserialize(json, ApiJson.Of<T>()) ?? throw Strange(route);
        }
        catch (JsonException)
        {
            throw Strange(route);
        }
    }

    private ServerException Strange(string route) => new(
        HttpStatusCode.OK,
        $"the answer to {route.Split('?')[0]} is not what Mynah {Product.Version} expects; is {Url} a Mynah server?");

    private async Task<HttpResponseMessage> StartAsync(
        HttpMethod method,
        string route,
        HttpContent? body,
        HttpCompletionOption completion,
        CancellationToken cancel)
    {
        using var request = new HttpRequestMessage(method, Url + route) { Content = body };
        HttpResponseMessage reply;
        try
        {
            reply = await _http.SendAsync(request, completion, cancel);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            var why = error is HttpRequestException ? error.Cause() : "it did not answer in time";
            throw new ServerException(null, $"cannot reach {Url}: {why}", error);
        }

        if (reply.IsSuccessStatusCode)
        {
            return reply;
        }

        using (reply)
        {
            throw new ServerException(reply.StatusCode, await ComplaintAsync(reply, cancel));
        }
    }

    /// <summary>Mynah says what is wrong in plain text. Any other body is a proxy's page.</summary>
    private async Task<string> ComplaintAsync(HttpResponseMessage reply, CancellationToken cancel)
    {
        var text = "";
        if (reply.Content.Headers.ContentType?.MediaType == "text/plain")
        {
            var buffer = new byte[LongestComplaint];
            await using var content = await reply.Content.ReadAsStreamAsync(cancel);
            var length = await ReadAsync(stop => content.ReadAtLeastAsync(buffer, buffer.Length, false, stop), cancel);
            text = Encoding.UTF8.GetString(buffer, 0, length).Trim();
        }

        return reply switch
        {
            { Headers.Location: { } place } => $"{Url} redirects to {place}; use the server's own address",
            _ when text.Length > 0 => text,
            _ => $"{Url} answered {(int)reply.StatusCode} {reply.ReasonPhrase}",
        };
    }
}
