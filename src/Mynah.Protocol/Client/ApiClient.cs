using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Mynah.Protocol.Api;

namespace Mynah.Protocol.Client;

/// <summary>Calls a server's REST API. Every failure throws a <see cref="ServerException"/>.</summary>
public sealed class ApiClient : IDisposable
{
    private const int PageSize = 50;
    private const int MaxErrorBytes = 2000;

    private readonly HttpClient _http;

    /// <param name="url">
    /// The server's URL without a trailing slash. It may have a path, for a server behind a proxy.
    /// </param>
    /// <param name="token">Null for anonymous calls.</param>
    public ApiClient(string url, string? token)
    {
        Url = url;

        // Redirects are reported, not followed, because a redirect would turn a POST into a GET or drop the token.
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
        await TryCallAsync<T>(method, route, body, cancel) ?? throw BadReply(route);

    /// <summary>Returns the default value if the response has no content.</summary>
    public async Task<T?> TryCallAsync<T>(HttpMethod method, string route, HttpContent? body, CancellationToken cancel)
    {
        using var reply = await StartAsync(method, route, body, HttpCompletionOption.ResponseContentRead, cancel);
        return reply.StatusCode == HttpStatusCode.NoContent
            ? default
            : Parse<T>(await reply.Content.ReadAsStringAsync(cancel), route);
    }

    public async Task SendAsync(HttpMethod method, string route, HttpContent? body, CancellationToken cancel) =>
        (await StartAsync(method, route, body, HttpCompletionOption.ResponseContentRead, cancel)).Dispose();

    /// <summary>Enumerates a paged list, and fetches each page on demand.</summary>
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

    /// <summary>Streams a response body. Each chunk is valid only during its callback.</summary>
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

    /// <summary>
    /// Reads with a timeout. The server pings streams far more often, so a timeout means a dead connection.
    /// </summary>
    internal async ValueTask<T> ReadAsync<T>(Func<CancellationToken, ValueTask<T>> read, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(_http.Timeout);
        try
        {
            return await read(timeout.Token);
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
            return JsonSerializer.Deserialize(json, ApiJson.Of<T>()) ?? throw BadReply(route);
        }
        catch (JsonException)
        {
            throw BadReply(route);
        }
    }

    private ServerException BadReply(string route) => new(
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
            throw new ServerException(reply.StatusCode, await ReadErrorAsync(reply, cancel));
        }
    }

    /// <summary>Mynah sends errors as plain text. Any other body is a proxy's error page, and is ignored.</summary>
    private async Task<string> ReadErrorAsync(HttpResponseMessage reply, CancellationToken cancel)
    {
        var text = "";
        if (reply.Content.Headers.ContentType?.MediaType == "text/plain")
        {
            var buffer = new byte[MaxErrorBytes];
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
