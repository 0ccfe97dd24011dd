using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Mynah.Server.Tests.Triggers.Remotes;

/// <summary>Git's own <c>http-backend</c> on loopback, beside a stand-in for an LFS server.</summary>
internal sealed class WebHost : IAsyncDisposable
{
    private readonly Upstream _upstream;
    private readonly WebApplication _app;

    private WebHost(Upstream upstream, bool isSecure)
    {
        _upstream = upstream;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen =>
        {
            if (isSecure)
            {
                listen.UseHttps(MakeCertificate());
            }
        }));
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    /// <summary>Without a final slash.</summary>
    public string Url => _app.Urls.First();

    public string Authority => new Uri(Url).Authority;

    /// <summary>In PEM. It is also served as <c>/ca.pem</c>.</summary>
    public string Certificate { get; set; } = "";

    /// <summary><c>user:password</c>; null lets anybody in.</summary>
    public string? Login { get; set; }

    /// <summary>Answers in place of git if it gives true.</summary>
    public Func<HttpContext, Task<bool>>? Intercept { get; set; }

    public ConcurrentQueue<(string Path, string Authorization)> Requests { get; } = new();

    public static async Task<WebHost> StartAsync(Upstream upstream, bool isSecure = false)
    {
        var host = new WebHost(upstream, isSecure);
        await host._app.StartAsync();
        return host;
    }

    public static string Basic(string login) => "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(login));

    /// <summary>Sends all that is below <c>/moved.git</c> to another repository.</summary>
    public void Redirect(string target) => Intercept = context =>
    {
        var isMoved = context.Request.Path.StartsWithSegments("/moved.git", out var rest);
        if (isMoved)
        {
            context.Response.Redirect(target + rest + context.Request.QueryString);
        }

        return Task.FromResult(isMoved);
    };

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private X509Certificate2 MakeCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=test host", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        var made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        Certificate = made.ExportCertificatePem();
        return made;
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var (path, authorization) = (context.Request.Path.Value!, context.Request.Headers.Authorization.ToString());
        Requests.Enqueue((path, authorization));
        if (Intercept is { } intercept && await intercept(context))
        {
            return;
        }

        if (path == "/ca.pem")
        {
            await context.Response.WriteAsync(Certificate);
        }
        else if (Login is not null && authorization != Basic(Login))
        {
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"test\"";
        }
        else if (path.Split("/info/lfs/objects/") is [var repository, var id])
        {
            await AnswerLfsAsync(context, repository, id);
        }
        else
        {
            await RunBackendAsync(context);
        }
    }

    private async Task AnswerLfsAsync(HttpContext context, string repository, string id)
    {
        if (id != "batch")
        {
            var file = $"{_upstream.Root}{repository}/.git/lfs/objects/{id[..2]}/{id[2..4]}/{id}";
            await context.Response.Body.WriteAsync(await File.ReadAllBytesAsync(file));
            return;
        }

        var batch = (await JsonNode.ParseAsync(context.Request.Body))!;
        foreach (var asked in batch["objects"]!.AsArray())
        {
            var link = new JsonObject { ["href"] = $"{Url}{repository}/info/lfs/objects/{asked!["oid"]}" };
            var authorization = context.Request.Headers.Authorization.FirstOrDefault();
            link["header"] = new JsonObject { ["Authorization"] = authorization };
            asked["actions"] = new JsonObject { ["download"] = link };
        }

        await context.Response.WriteAsync(batch.ToJsonString());
    }

    private async Task RunBackendAsync(HttpContext context)
    {
        var request = context.Request;
        var start = new ProcessStartInfo("git", "http-backend")
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["GIT_PROJECT_ROOT"] = _upstream.Root,
                ["GIT_HTTP_EXPORT_ALL"] = "1",
                ["GIT_PROTOCOL"] = request.Headers["Git-Protocol"],
                ["HTTP_CONTENT_ENCODING"] = request.Headers.ContentEncoding,
                ["REQUEST_METHOD"] = request.Method,
                ["PATH_INFO"] = request.Path.Value,
                ["QUERY_STRING"] = request.QueryString.Value?.TrimStart('?'),
                ["CONTENT_TYPE"] = request.ContentType,
            },
        };
        using var backend = Process.Start(start)!;
        await request.Body.CopyToAsync(backend.StandardInput.BaseStream);
        backend.StandardInput.Close();
        using var output = new MemoryStream();
        await backend.StandardOutput.BaseStream.CopyToAsync(output);

        var reply = output.ToArray();
        var end = reply.AsSpan().IndexOf("\r\n\r\n"u8);
        var headers = Encoding.ASCII.GetString(reply, 0, end).Split("\r\n").Select(line => line.Split(": ", 2))
            .ToDictionary(header => header[0], header => header[1]);
        var status = headers.GetValueOrDefault("Status", "200")[..3];
        context.Response.StatusCode = int.Parse(status, CultureInfo.InvariantCulture);
        context.Response.ContentType = headers.GetValueOrDefault("Content-Type");
        await context.Response.Body.WriteAsync(reply.AsMemory(end + 4));
    }
}
