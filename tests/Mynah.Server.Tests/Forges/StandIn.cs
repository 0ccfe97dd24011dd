using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Mynah.Git;
using Mynah.Protocol.Api;

namespace Mynah.Server.Tests.Forges;

/// <summary>A stand-in forge from <c>tests/forges</c>, in a process of its own.</summary>
internal sealed class StandIn : IAuthorizer, IAsyncDisposable
{
    private static readonly string Root = Path.GetFullPath("../../../..", AppContext.BaseDirectory);

    private static readonly Lazy<string> Installed = new(() =>
    {
        Tool.Run(Root, $"{Root}/scripts/install-stand-ins");
        return $"{Root}/tests/forges";
    });

    private readonly Process _process;
    private readonly HttpClient _http;

    private StandIn(Process process, ForgeType type, string url, string? certificate)
    {
        var checks = new GitAccess { Certificates = certificate }.ToChecks();
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, SslOptions = checks };
        (_process, _http, Url) = (process, new HttpClient(handler), url);
        Settings = new ForgeSettings
        {
            Type = type,
            Url = url,
            Client = "client-of-the-tests",
            OauthClientSecret = "client-secret-of-the-tests",
            CaCertificate = certificate,
        };
    }

    /// <summary>With its packages installed.</summary>
    public static string Folder
    {
        get
        {
            Tool.Require("npm");
            return Installed.Value;
        }
    }

    public string Url { get; }

    public ForgeSettings Settings { get; }

    /// <param name="type">Which to play.</param>
    /// <param name="keys">Where to keep a certificate of its own; null for plain HTTP.</param>
    public static async Task<StandIn> StartAsync(ForgeType type, TemporaryFolder? keys = null)
    {
        var certificate = keys is null ? null : MakeCertificate(keys);
        string[] files = keys is null ? [] : [keys["certificate.pem"], keys["key.pem"]];
        var process = Process.Start(new ProcessStartInfo("node", ["main.js", $"{type}".ToLowerInvariant(), .. files])
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        var url = await process.StandardOutput.ReadLineAsync() ?? throw new IOException("the stand-in did not start");
        return new StandIn(process, type, url, certificate);
    }

    /// <summary>Calls a method of <c>world/Actions.js</c>.</summary>
    public async Task<JsonNode> DoAsync(string command, object? arguments = null)
    {
        using var body = new StringContent(JsonSerializer.Serialize(arguments ?? new { }));
        using var reply = await _http.PostAsync($"{Url}/_/{command}", body);
        var text = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.IsSuccessStatusCode, $"{command}: {text}");
        return JsonNode.Parse(text)!;
    }

    /// <summary>It fails as soon as the server has broken the forge's description.</summary>
    public async Task<JsonNode> LookAsync(string? repo = null)
    {
        var seen = await DoAsync("look", new { repo });
        Assert.True(seen["faults"]!.AsArray().Count == 0, string.Join('\n', seen["faults"]!.AsArray()));
        return seen;
    }

    public async Task<string> AuthorizeAsync(Uri page, string login)
    {
        using var reply = await _http.GetAsync($"{page.AbsoluteUri}&as={login}");
        Assert.True(reply.StatusCode == HttpStatusCode.Found, await reply.Content.ReadAsStringAsync());
        return reply.Headers.Location!.PathAndQuery;
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await LookAsync();
        }
        finally
        {
            _process.StandardInput.Close();
            await _process.WaitForExitAsync();
            _process.Dispose();
            _http.Dispose();
        }
    }

    private static string MakeCertificate(TemporaryFolder keys)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=stand-in forge", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(keys["certificate.pem"], made.ExportCertificatePem());
        File.WriteAllText(keys["key.pem"], key.ExportPkcs8PrivateKeyPem());
        return made.ExportCertificatePem();
    }
}
