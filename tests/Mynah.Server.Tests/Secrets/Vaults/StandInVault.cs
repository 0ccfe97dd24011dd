using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Mynah.Server.Tests.Secrets.Vaults;

/// <summary>
/// Answers AppRole logins and KV v2 reads as OpenBao's API documentation describes them, over TLS with an authority of
/// its own. It has what Vault's free edition lacks, namespaces, and can record requests and play faults.
/// </summary>
internal sealed class StandInVault : IAsyncDisposable
{
    public const string Token = "s.fixed-token";

    private const string Data = "/v1/kv/data/";

    private readonly WebApplication _app;
    private int _logins;

    private StandInVault()
    {
        var (start, end) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var authorityRequest = new CertificateRequest("CN=Test authority", authorityKey, HashAlgorithmName.SHA256);
        authorityRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = authorityRequest.CreateSelfSigned(start, end);
        Authority = authority.ExportCertificatePem();

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test vault", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var certificate = request.Create(authority, start, end, [1]).CopyWithPrivateKey(key);

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen => listen.UseHttps(certificate)));
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    public string Authority { get; }

    public string Address => _app.Urls.Single();

    public string Namespace { get; set; } = "";

    /// <summary>By path, the JSON of each version.</summary>
    public ConcurrentDictionary<string, string[]> Versions { get; } = new();

    public ConcurrentDictionary<string, bool> ValidTokens { get; } = new() { [Token] = true };

    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>Answers in its place.</summary>
    public RequestDelegate? Fault { get; set; }

    public static async Task<StandInVault> StartAsync()
    {
        var vault = new StandInVault();
        await vault._app.StartAsync();
        return vault;
    }

    public Task StopAsync() => _app.StopAsync();

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        Requests.Enqueue($"{request.Method} {request.Path.Value}{request.QueryString}");
        if (Fault is { } fault)
        {
            await fault(context);
            return;
        }

        var (status, body) = request switch
        {
            _ when request.Headers["X-Vault-Namespace"].ToString() != Namespace => Refusal(403, "permission denied"),
            { Method: "POST", Path.Value: "/v1/auth/approle/login" } => LogIn(await JsonNode.ParseAsync(request.Body)),
            _ when !ValidTokens.ContainsKey($"{request.Headers["X-Vault-Token"]}") => Refusal(403, "permission denied"),
            { Method: "GET", Path.Value: { } path } when path.StartsWith(Data, StringComparison.Ordinal) =>
                Read(path[Data.Length..], int.TryParse(request.Query["version"], out var version) ? version : 0),
            _ => Refusal(404, "no handler for route"),
        };
        context.Response.StatusCode = status;
        context.Response.ContentType = "application/json";
        await context.Response.WriteAsync(body);
    }

    private (int, string) LogIn(JsonNode? body)
    {
        if (((string?)body?["role_id"], (string?)body?["secret_id"]) != ("the-role", "the-secret"))
        {
            return Refusal(400, "invalid role or secret ID");
        }

        var token = $"s.login-{Interlocked.Increment(ref _logins)}";
        ValidTokens[token] = true;
        return (200, $$"""{"data": null, "auth": {"client_token": "{{token}}", "lease_duration": 1200} }""");
    }

    private (int, string) Read(string path, int asked)
    {
        var versions = Versions.GetValueOrDefault(path, []);
        var version = asked == 0 ? versions.Length : asked;
        return versions.ElementAtOrDefault(version - 1) is { } data
            ? (200, $$"""{"data": {"data": {{data}}, "metadata": {"destroyed": false, "version": {{version}} } } }""")
            : (404, """{"errors": []}""");
    }

    private static (int, string) Refusal(int status, string why) => (status, $$"""{"errors": ["{{why}}"]}""");
}
