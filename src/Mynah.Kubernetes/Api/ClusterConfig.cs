using System.Security.Cryptography.X509Certificates;
using System.Text;
using k8s;
using k8s.Exceptions;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Api;

/// <summary>Finds the cluster as kubectl does, but never falls back to a default address.</summary>
internal static class ClusterConfig
{
    public static KubernetesClientConfiguration Find(ClusterOptions options)
    {
        var named = options.ConfigFile ?? Environment.GetEnvironmentVariable("KUBECONFIG");
        var paths = named is [_, ..] ? named : KubernetesClientConfiguration.KubeConfigDefaultLocation;
        var files = paths.Split(':').Where(File.Exists).ToList();
        var config = files switch
        {
            [var file] => KubernetesClientConfiguration.BuildConfigFromConfigFile(file),
            [_, _, ..] => KubernetesClientConfiguration.BuildDefaultConfig(),
            _ when named is not [_, ..] && KubernetesClientConfiguration.IsInCluster() =>
                KubernetesClientConfiguration.InClusterConfig(),
            _ => throw new KubeConfigException($"{paths} does not exist; set KUBECONFIG to your cluster's file"),
        };

        config.SslCaCerts = Authorities(files, config.CurrentContext) ?? config.SslCaCerts;

        // A watch or a log can be idle for a long time, so only pings detect a dead connection.
        config.HttpClientTimeout = TimeSpan.FromSeconds(40);
        config.FirstMessageHandlerSetup = handler =>
        {
            handler.ConnectTimeout = TimeSpan.FromSeconds(15);
            handler.KeepAlivePingDelay = TimeSpan.FromSeconds(20);
            handler.KeepAlivePingTimeout = TimeSpan.FromSeconds(20);
        };
        return config;
    }

    /// <summary>Loads the whole CA bundle. The client library reads only the first certificate.</summary>
    private static X509Certificate2Collection? Authorities(List<string> files, string? context)
    {
        var configs = files.ConvertAll(file => KubernetesClientConfiguration.LoadKubeConfig(file));
        var name = configs
            .SelectMany(config => config.Contexts ?? [])
            .FirstOrDefault(one => one.Name == context)?.ContextDetails?.Cluster;
        var (file, cluster) = configs
            .SelectMany(config => config.Clusters ?? [], (config, cluster) => (config.FileName, Cluster: cluster))
            .FirstOrDefault(found => found.Cluster.Name == name);
        var bundle = new X509Certificate2Collection();
        bundle.ImportFromPem(cluster?.ClusterEndpoint switch
        {
            { CertificateAuthorityData: [_, ..] data } => Encoding.UTF8.GetString(Convert.FromBase64String(data)),
            { CertificateAuthority: [_, ..] path } =>
                File.ReadAllText(Path.Combine(Path.GetDirectoryName(file)!, path)),
            _ => "",
        });
        return bundle.Count > 0 ? bundle : null;
    }
}
