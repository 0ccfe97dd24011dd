using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using Mynah.Protocol;
using Mynah.Server.Directory.ForgeAccounts;

namespace Mynah.Server.Forges.Calls;

/// <summary>Sends requests to forges, using each forge's TLS settings. Redirects are not followed.</summary>
internal sealed class ForgeHttp(TimeProvider clock) : IDisposable
{
    /// <summary>The timeout of a whole call. A lease that is held during a call must be longer.</summary>
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(25);

    private const int MaxReplyBytes = 32 << 20;

    private readonly ConcurrentDictionary<(string Certificates, bool SkipsVerification), HttpClient> _clients = new();

    /// <summary>Throws only if the forge does not respond, never for an error status.</summary>
    public async Task<ForgeReply> SendAsync(Forge forge, HttpRequestMessage request, CancellationToken cancel)
    {
        request.Headers.UserAgent.Add(new ProductInfoHeaderValue("Mynah", Product.Version));
        request.Headers.Accept.ParseAdd("application/json");
        try
        {
            var client = _clients.GetOrAdd((forge.Certificates, forge.SkipsVerification), Connect);
            using var reply = await client.SendAsync(request, cancel);
            var body = Payload.Parse(await reply.Content.ReadAsByteArrayAsync(cancel));
            var call = $"{request.Method} {request.RequestUri!.AbsolutePath}";
            return new ForgeReply(forge, call, reply.StatusCode, reply.Headers, body, clock.GetUtcNow());
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            var why = error is HttpRequestException
                ? error.Cause()
                : $"no answer came within {TimeLimit.TotalSeconds} s";
            throw new ForgeException(ForgeFault.Unavailable, $"cannot reach {forge.Url}: {why}");
        }
    }

    public void Dispose()
    {
        foreach (var client in _clients.Values)
        {
            client.Dispose();
        }
    }

    private static HttpClient Connect((string Certificates, bool SkipsVerification) checks)
    {
        var access = new GitAccess
        {
            Certificates = checks.Certificates is [_, ..] pem ? pem : null,
            SkipsVerification = checks.SkipsVerification,
        };
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            AutomaticDecompression = DecompressionMethods.GZip,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            SslOptions = access.ToChecks(),
        };
        return new HttpClient(handler) { Timeout = TimeLimit, MaxResponseContentBufferSize = MaxReplyBytes };
    }
}
