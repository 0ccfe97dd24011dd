using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Tests.Rigs;

/// <summary>
/// Runs configs in a namespace of its own, with nothing but the role of <c>deploy/kubernetes/rbac.yaml</c>. The user of
/// KUBECONFIG makes that namespace, and looks on.
/// </summary>
internal sealed class ClusterRig : Rig
{
    private readonly TemporaryFolder _folder = new();

    public ClusterRig()
    {
        Kubectl("create", "namespace", Namespace);
        Kubectl("apply", "-f", Path.Combine(AppContext.BaseDirectory, "rbac.yaml"));
        _folder.Write("request.json", """{"apiVersion": "authentication.k8s.io/v1", "kind": "TokenRequest"}""");
        var tokens = $"/api/v1/namespaces/{Namespace}/serviceaccounts/mynah-agent/token";
        var token = JsonNode.Parse(Kubectl("create", "--raw", tokens, "-f", _folder["request.json"]))!["status"]!;

        var config = JsonNode.Parse(Kubectl("config", "view", "--flatten", "--minify", "-o", "json"))!;
        var cluster = config["clusters"]![0]!["cluster"]!;
        TcpRelay = new TcpRelay(new Uri((string)cluster["server"]!));
        cluster["server"] = TcpRelay.Address.ToString();
        config["users"]![0]!["user"] = new JsonObject { ["token"] = (string)token["token"]! };
        config["contexts"]![0]!["context"]!["namespace"] = Namespace;
        _folder.Write("kubeconfig", config.ToJsonString());
        Options = new ClusterOptions(TimeProvider.System) { ConfigFile = _folder["kubeconfig"] };
    }

    public string Namespace { get; } = $"mynah-test-{Guid.NewGuid().ToString("N")[..10]}";

    public ClusterOptions Options { get; set; }

    public TcpRelay TcpRelay { get; }

    /// <summary>The one pod that is there.</summary>
    public JsonNode Pod => Assert.Single(JsonNode.Parse(Kubectl("get", "pods", "-o", "json"))!["items"]!.AsArray())!;

    public string Kubectl(params string[] arguments) =>
        Tool.Run("/", "kubectl", ["--namespace", Namespace, .. arguments]);

    public void Apply(string manifest)
    {
        _folder.Write("manifest.yaml", manifest);
        Kubectl("apply", "-f", _folder["manifest.yaml"]);
    }

    /// <summary>Lets a step go on that waits for a file.</summary>
    public void Touch(string container, string path) =>
        Kubectl("exec", (string)Pod["metadata"]!["name"]!, "-c", container, "--", "touch", path);

    public override async Task<IBackend> ConnectAsync()
    {
        // Pods are refused until the namespace has its default account.
        await Eventually.TrueAsync(() => Kubectl("get", "serviceaccounts").Contains("default"));
        return (await KubernetesBackend.ConnectAsync(Options, CancellationToken.None)).Value;
    }

    public override void Dispose()
    {
        Tool.Try("/", "kubectl", "delete", "namespace", Namespace, "--wait=false");
        TcpRelay.Dispose();
        _folder.Dispose();
        base.Dispose();
    }

    protected override void AssertNothingIsLeft() =>
        Assert.DoesNotContain("/mynah-", Kubectl("get", "pods,secrets", "-o", "name").Replace("/mynah-agent-", "/"));
}
