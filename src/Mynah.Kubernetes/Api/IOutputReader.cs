namespace Mynah.Kubernetes.Api;

/// <summary>Reads output in a pod over any number of connections, and passes each byte on once.</summary>
internal interface IOutputReader
{
    /// <summary>Reads until a connection ends or no more is wanted. The caller handles a broken one.</summary>
    /// <param name="follow">Whether to wait for more at the end.</param>
    /// <param name="cancel">Drops the connection.</param>
    Task ReadAsync(bool follow, CancellationToken cancel);
}
