namespace Mynah.Kubernetes.Tests;

public sealed class KubernetesBackendTests
{
    [Theory]
    [InlineData(null, "does not exist; set KUBECONFIG")]
    [InlineData("clusters: [", "the kubeconfig cannot be used")]
    [InlineData("current-context: gone\ncontexts: []", "gone")]
    public async Task KubeconfigThatIsOfNoUse_IsAProblemAndNoCrash(string? text, string reason)
    {
        using var folder = new TemporaryFolder();
        if (text is not null)
        {
            folder.Write("config", text);
        }

        var options = TestPods.Plain with { ConfigFile = folder["config"] };
        var connection = await KubernetesBackend.ConnectAsync(options, CancellationToken.None);

        Assert.Contains(reason, connection.Problem?.Message);
    }
}
