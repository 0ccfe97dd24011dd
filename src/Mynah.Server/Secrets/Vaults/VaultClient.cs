using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>Makes the two calls that Mynah needs of Vault or OpenBao: an AppRole login and a KV v2 read.</summary>
internal sealed class VaultClient(Integration integration, VaultLogin login, VaultTokens tokens) : IDisposable
{
    private const int MaxAnswerBytes = 2 << 20;
    private const int MaxTokenLength = 8192;

    private readonly HttpClient _http = new(HandlerFor(integration))
    {
        MaxResponseContentBufferSize = MaxAnswerBytes,
        Timeout = Timeout.InfiniteTimeSpan,
    };

    /// <summary>Whether the text can be sent in an HTTP header unescaped.</summary>
    public static bool IsToken(string text) =>
        text.Length is > 0 and <= MaxTokenLength && text.All(letter => letter is > ' ' and <= '~');

    /// <summary>Reads the key-value pairs at a path. Values that are not strings are returned as JSON.</summary>
    public async Task<Dictionary<string, string>> ReadAsync(string path, int version, CancellationToken cancel)
    {
        var route = $"{Escape(integration.Mount)}/data/{Escape(path)}{(version > 0 ? $"?version={version}" : "")}";
        var kept = login.Token is null ? tokens.Find(integration) : null;
        var (status, answer) = await GetAsync(route, login.Token ?? kept ?? await LogInAsync(cancel), cancel);
        if (status == HttpStatusCode.Forbidden && kept is not null)
        {
            // The cached token may have been revoked, or have reached its use limit.
            (status, answer) = await GetAsync(route, await LogInAsync(cancel), cancel);
        }

        if (status != HttpStatusCode.OK)
        {
            throw new VaultException(status switch
            {
                HttpStatusCode.Forbidden => "denies that path to the server's credentials, or they have expired",
                HttpStatusCode.NotFound => "has nothing at that path, or that version was deleted",
                _ => Explain(status),
            });
        }

        if (Member(Member(answer, "data"), "data") is not { ValueKind: JsonValueKind.Object } data)
        {
            throw new VaultException("does not answer as version 2 of the KV engine does");
        }

        var values = new Dictionary<string, string>();
        foreach (var entry in data.EnumerateObject().Where(entry => entry.Value.ValueKind != JsonValueKind.Null))
        {
            values[entry.Name] = entry.Value.ValueKind == JsonValueKind.String
                ? entry.Value.GetString()!
                : entry.Value.GetRawText();
        }

        return values;
    }

    public void Dispose() => _http.Dispose();

    private async Task<string> LogInAsync(CancellationToken cancel)
    {
        var body = new JsonObject { ["role_id"] = login.RoleId, ["secret_id"] = login.SecretId };
        using var request = Request(HttpMethod.Post, $"auth/{Escape(integration.AuthMount)}/login");
        request.Content = new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json");
        var (status, answer) = await SendAsync(request, cancel);
        if (status != HttpStatusCode.OK)
        {
            var isRefusal = status is HttpStatusCode.BadRequest or HttpStatusCode.Forbidden;
            throw new VaultException(isRefusal ? "refuses the server's role id and secret id" : Explain(status));
        }

        var auth = Member(answer, "auth");
        if (Member(auth, "client_token") is not { ValueKind: JsonValueKind.String } given
            || given.GetString() is not { } token
            || !IsToken(token))
        {
            throw new VaultException("answered the login without a token");
        }

        var lease = Member(auth, "lease_duration");
        var seconds = lease.ValueKind == JsonValueKind.Number && lease.TryGetInt64(out var whole) ? whole : 0;
        tokens.Keep(integration, token, seconds);
        return token;
    }

    private async Task<(HttpStatusCode, JsonElement)> GetAsync(string route, string token, CancellationToken cancel)
    {
        using var request = Request(HttpMethod.Get, route);
        request.Headers.Add("X-Vault-Token", token);
        return await SendAsync(request, cancel);
    }

    private HttpRequestMessage Request(HttpMethod method, string route)
    {
        // Vault's and OpenBao's proxies can be configured to require X-Vault-Request.
        var request = new HttpRequestMessage(method, $"{integration.Address}/v1/{route}");
        request.Headers.Add("X-Vault-Request", "true");
        if (integration.VaultNamespace != "")
        {
            request.Headers.Add("X-Vault-Namespace", integration.VaultNamespace);
        }

        return request;
    }

    private async Task<(HttpStatusCode, JsonElement)> SendAsync(HttpRequestMessage request, CancellationToken cancel)
    {
        try
        {
            using var reply = await _http.SendAsync(request, cancel);
            return reply.StatusCode == HttpStatusCode.OK
                ? (reply.StatusCode, JsonElement.Parse(await reply.Content.ReadAsByteArrayAsync(cancel)))
                : (reply.StatusCode, default);
        }
        catch (JsonException)
        {
            // Drop the inner exception, because its message quotes the vault's response.
            throw new VaultException("does not answer in JSON");
        }
        catch (HttpRequestException error)
        {
            var why = error.HttpRequestError switch
            {
                HttpRequestError.SecureConnectionError => "has a certificate that is not trusted, or speaks no TLS",
                HttpRequestError.ConfigurationLimitExceeded => $"answers with more than {MaxAnswerBytes} bytes",
                _ => "cannot be reached",
            };
            throw new VaultException(why, error);
        }
    }

    private static string Explain(HttpStatusCode status) => (int)status switch
    {
        >= 300 and < 400 => "redirects, which is never followed; its address must be that of the active node",
        503 => "is sealed or down (status 503)",
        var other => $"answers with status {other}",
    };

    private static JsonElement Member(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var member) ? member : default;

    private static string Escape(string path) => string.Join('/', path.Split('/').Select(Uri.EscapeDataString));

    private static SocketsHttpHandler HandlerFor(Integration integration)
    {
        var handler = new SocketsHttpHandler
        {
            // A redirect would carry the token to wherever it points.
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !new Uri(integration.Address).IsLoopback,
        };
        if (integration.CaCertificate != "")
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.ImportFromPem(integration.CaCertificate);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        return handler;
    }
}
