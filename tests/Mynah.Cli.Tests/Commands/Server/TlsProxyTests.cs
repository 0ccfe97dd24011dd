using System.Text.RegularExpressions;
using Mynah.Cli.Tests.Faults;

namespace Mynah.Cli.Tests.Commands;

public sealed class TlsProxyTests
{
    [Fact]
    public async Task BelowAPathOfNginxWithTls_PushAgentAndPagesWork()
    {
        Tool.Require("nginx");
        Tool.Require("openssl");
        using var site = new Installation();
        var (proxy, certificate) = (Installation.NewAddress(), site.PathOf("ci.pem"));
        var url = $"https://{proxy}/ci";
        Tool.Run(
            site.PathOf(""),
            "openssl",
            [
                .. "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ci.key -out ci.pem".Split(' '),
                "-subj", "/CN=ci", "-addext", $"subjectAltName=IP:{proxy.Address}",
            ]);
        await site.StartServerAsync("--no-agent", "--host", url, "--trusted-proxies", "127.0.0.0/8");
        Nginx.Start(
            site,
            $"listen {proxy} ssl; ssl_certificate ci.pem; ssl_certificate_key ci.key;",
            location => location.Replace("location /", "location /ci/").Replace(":8000;", ":8000/;"));
        string[] trust = [$"SSL_CERT_FILE={certificate}", $"GIT_SSL_CAINFO={certificate}"];
        var agent = site.Start(["env", trust[0], "mynah", "agent", "--server", url, "--data", site.PathOf("agent")]);
        await agent.AwaitLogAsync("connected to");
        var app = site.Checkout();
        app.Commit((".woodpecker.yaml", "steps: [{name: build, image: sh, commands: ['echo $CI_PIPELINE_URL']}]"));
        string Fetch(string path) =>
            Tool.Run("/", "curl", "-fsS", "--compressed", "--cacert", certificate, $"https://{proxy}{path}");

        var remote = $"https://x:{site.Admin.Token}@{proxy}/ci/git/acme/app.git";
        Tool.Run(app.Path, "env", trust[1], "GIT_CONFIG_GLOBAL=/dev/null", "git", "push", remote, "HEAD");

        await app.AwaitAsync(1, "success");
        Assert.Contains($"{url}/repos/1/pipeline/1\n", await app.LogAsync(1, "build"));
        var page = Fetch("/ci/repos/1/pipeline/1");
        Assert.Contains("<base href=\"/ci/\"", page);
        Assert.NotEmpty(Fetch("/ci/" + Regex.Match(page, "assets/[^\"]*\\.js").Value));
    }
}
