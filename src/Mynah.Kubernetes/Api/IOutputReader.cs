namespace Mynah.Kubernetes.Api;

/// <summary>Reads output from a pod across reconnects, and delivers each byte exactly once.</summary>
internal interface IOutputReader
{
    /// <summary>Reads until the connection ends or the consumer stops. Throws if the connection breaks.</summary>
    /// <param name="follow">Whether to wait for more output at the end.</param>
    /// <param name="cancel">Drops the connection.</param>
    Task ReadAsync(bool follow, CancellationToken cancel);
}
