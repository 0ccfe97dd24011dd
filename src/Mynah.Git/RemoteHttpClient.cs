using System.Collections.ObjectModel;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;

namespace Mynah.Git;

/// <summary>A GET, or a POST of Git LFS's JSON.</summary>
internal sealed record HttpCall(Uri Url)
{
    public IReadOnlyDictionary<string, string> Headers { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public byte[]? Body { get; init; }
}

/// <summary>An HTTP client that validates every host, and sends credentials only to the remote's origin.</summary>
internal sealed class RemoteHttpClient : IDisposable
{
    private const int MaxRedirects = 5;

    private readonly GitRemote _remote;
    private readonly HttpClient _own;
    private readonly HttpClient _others;

    public RemoteHttpClient(GitRemote remote)
    {
        _remote = remote;
        _own = Client(remote.Access);
        _others = Client(GitAccess.None);
    }

    public async Task<byte[]> ReadAsync(HttpCall call, string what, int maxBytes, CancellationToken cancel)
    {
        using var bytes = new MemoryStream();
        await ReadAsync(call, what, body => Streams.CopyAsync(body, bytes, maxBytes, what, cancel), cancel);
        return bytes.ToArray();
    }

    /// <exception cref="GitException">The request failed, or the response is an error or is cut short.</exception>
    public async Task ReadAsync(HttpCall call, string what, Func<Stream, Task> read, CancellationToken cancel)
    {
        using var reply = await SendAsync(call, cancel);
        RequireSuccess(reply, what);
        try
        {
            await read(await reply.Content.ReadAsStreamAsync(cancel));
        }
        catch (IOException error)
        {
            throw new GitException($"cannot get {what}: {error.Message}", error);
        }
    }

    private async Task<HttpResponseMessage> SendAsync(HttpCall call, CancellationToken cancel)
    {
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            var reply = await SendOnceAsync(call, cancel);
            if ((int)reply.StatusCode is < 300 or > 399 || reply.Headers.Location is not { } location)
            {
                return reply;
            }

            reply.Dispose();
            var next = new Uri(call.Url, location);
            if ((call.Url.Scheme, next.Scheme) is ("https", "http"))
            {
                throw GitException.Refusal($"{OriginOf(call.Url)} redirects from https to http");
            }

            call = OriginOf(next) == OriginOf(call.Url) ? call with { Url = next } : new(next) { Body = call.Body };
        }

        throw GitException.Refusal($"{OriginOf(call.Url)} redirects more than {MaxRedirects} times");
    }

    public async Task<HttpResponseMessage> SendOnceAsync(HttpCall call, CancellationToken cancel)
    {
        var url = call.Url;
        if (url.Scheme is not ("http" or "https"))
        {
            throw GitException.Refusal($"{_remote.Url.Origin} points to an address that is neither http nor https");
        }

        if (HostRules.IsProxied(url.Scheme, url.Host, url.Port))
        {
            await _remote.Hosts.AdmitAsync(url.Scheme, url.Host, url.Port, cancel);
        }

        var isOwn = OriginOf(url) == _remote.Url.Origin;
        using var request = Describe(call, isOwn ? _remote.Access.Authorization : null);
        try
        {
            return await (isOwn ? _own : _others).SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
        }
        catch (HttpRequestException error)
        {
            throw error.InnerException as GitException
                ?? new GitException($"cannot reach {OriginOf(url)}: {error.Cause()}", error);
        }
    }

    /// <summary>The message names only the origin, since the rest of a download's URL is often a credential.</summary>
    private static void RequireSuccess(HttpResponseMessage reply, string what)
    {
        if (!reply.IsSuccessStatusCode)
        {
            var message = $"{OriginOf(reply.RequestMessage!.RequestUri!)} answered {(int)reply.StatusCode} for {what}";
            throw reply.StatusCode is HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError
                ? new GitException(message)
                : GitException.Refusal(message);
        }
    }

    public void Dispose()
    {
        _own.Dispose();
        _others.Dispose();
    }

    private static string OriginOf(Uri url) => $"{url.Scheme}://{url.Authority}";

    private static HttpRequestMessage Describe(HttpCall call, string? authorization)
    {
        var request = new HttpRequestMessage(call.Body is null ? HttpMethod.Get : HttpMethod.Post, call.Url);
        request.Headers.UserAgent.ParseAdd("git/mynah");
        if (call.Body is not null)
        {
            request.Headers.Accept.ParseAdd(LfsJson.MediaType);
            request.Content = new ByteArrayContent(call.Body);
            request.Content.Headers.ContentType = new MediaTypeHeaderValue(LfsJson.MediaType);
        }

        foreach (var (name, value) in call.Headers.Where(header => header.Value?.Any(char.IsControl) == false))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        if (authorization is not null && !request.Headers.Contains("Authorization"))
        {
            request.Headers.Add("Authorization", authorization);
        }

        return request;
    }

    private HttpClient Client(GitAccess access)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            Proxy = new GitCompatibleProxy(),
            ConnectCallback = ConnectAsync,
            SslOptions = access.ToChecks(),
        };
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    private async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancel)
    {
        var (url, target) = (context.InitialRequestMessage.RequestUri!, context.DnsEndPoint);
        var isProxy = context.InitialRequestMessage.Method == HttpMethod.Connect
            || HostRules.IsProxied(url.Scheme, url.Host, url.Port);
        var addresses = isProxy ? [] : await _remote.Hosts.AdmitAsync(url.Scheme, url.Host, url.Port, cancel);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            if (addresses.Length > 0)
            {
                await socket.ConnectAsync(addresses, target.Port, cancel);
            }
            else
            {
                await socket.ConnectAsync(target, cancel);
            }

            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Uses a proxy only when git would. .NET alone reads more proxy variables than git does.</summary>
    private sealed class GitCompatibleProxy : IWebProxy
    {
        public ICredentials? Credentials { get; set; } = HttpClient.DefaultProxy.Credentials;

        public Uri? GetProxy(Uri destination) => HttpClient.DefaultProxy.GetProxy(destination);

        public bool IsBypassed(Uri host) => !HostRules.IsProxied(host.Scheme, host.Host, host.Port);
    }
}
