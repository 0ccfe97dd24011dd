using System.Runtime.CompilerServices;

namespace Mynah.Kubernetes.Tests.Rigs;

/// <summary>A test on the cluster of KUBECONFIG. Only <c>./test kubernetes</c> runs these.</summary>
public sealed class ClusterFactAttribute : FactAttribute
{
    public ClusterFactAttribute(
        [CallerFilePath] string? sourceFilePath = null,
        [CallerLineNumber] int sourceLineNumber = -1)
        : base(sourceFilePath, sourceLineNumber) => Explicit = true;
}
