namespace Mynah.Cli.Tests.Engines;

/// <summary>The tests' engine, behind an nginx that asks for a client certificate.</summary>
public sealed class TlsEngineTests : Scenario
{
    private const string Certificates = """
        new() { name=$1; shift; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
          -subj /CN=$name -keyout $name.key -out $name.pem "$@"; }
        new ca; new stranger
        new server -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:$0
        new cert -CA ca.pem -CAkey ca.key
        mv cert.key key.pem
        """;

    [Fact]
    public async Task ContextOrVariablesGiveCertificates_TheyAreUsedAndTheEngineIsVerified()
    {
        TestEngine.Require();
        using var proxy = new TestDaemon("nginx");
        var (folder, otherName) = (proxy.Folder.Path, proxy.Address.Replace(".3:", ".4:"));
        Tool.Run(folder, "sh", "-ec", Certificates, proxy.Host);
        await StartAsync(proxy, otherName);
        (App.Variables["DOCKER_HOST"], App.Variables["DOCKER_CONFIG"]) = ("", App.Beside("docker"));
        App.Write(".mynah.yaml", "steps: [{name: s, image: mynah-test/shell, commands: [echo ran]}]");
        var login = $"cert={folder}/cert.pem,key={folder}/key.pem";
        Task<Outcome> RunInAsync(string name, string settings) => App.ShellAsync(
            $"docker context create {name} --docker {settings},{login} >&2 && DOCKER_CONTEXT={name} mynah run --json");

        var trusted = await RunInAsync("trusted", $"host=tcp://{proxy.Address},ca={folder}/ca.pem");
        var untrusted = await RunInAsync("untrusted", $"host=tcp://{proxy.Address},ca={folder}/stranger.pem");
        var misnamed = await RunInAsync("misnamed", $"host=tcp://{otherName},ca={folder}/ca.pem");
        var unverified = await RunInAsync("unverified", $"host=tcp://{otherName},skip-tls-verify=true");
        var byVariables = await App.ShellAsync(
            $"DOCKER_HOST=tcp://{proxy.Address} DOCKER_TLS_VERIFY=1 DOCKER_CERT_PATH={folder} mynah run --json");

        Assert.All([trusted, unverified, byVariables], run => Assert.Contains("ran", run.Exits(0).Log));
        untrusted.IsRefused("the engine's certificate is not trusted by");
        misnamed.IsRefused("the engine's certificate is for another host name");
        (await App.ShellAsync("DOCKER_CONTEXT=absent mynah run")).IsRefused("context \"absent\" does not exist");
    }

    private static Task StartAsync(TestDaemon proxy, string secondAddress)
    {
        string[] buffers = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var config = proxy.Folder.Write("nginx.conf", $$"""
            daemon off; master_process off; pid nginx.pid; error_log stderr;
            events {}
            http {
              access_log off; client_max_body_size 0;
              {{string.Concat(buffers.Select(kind => $"{kind}_temp_path {kind};"))}}
              server {
                listen {{secondAddress}} ssl; listen {{proxy.Address}} ssl;
                ssl_certificate server.pem; ssl_certificate_key server.key;
                ssl_client_certificate ca.pem; ssl_verify_client on;
                location / {
                  proxy_pass http://unix:{{TestEngine.Socket}}; proxy_http_version 1.1; proxy_buffering off;
                  proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;
                }
              }
            }
            """);
        return proxy.StartAsync("nginx", "-e", "stderr", "-p", proxy.Folder.Path, "-c", config);
    }
}
