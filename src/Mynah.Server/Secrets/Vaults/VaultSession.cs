using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>Reads vaults for one workflow. Each path is read once, so all its keys come from one version.</summary>
internal sealed class VaultSession(VaultTokens tokens, Sealer sealer, TimeProvider clock, CancellationToken cancel)
    : IDisposable
{
    /// <summary>
    /// The limit for all reads together, since they delay the agent's other offers and use up the lease.
    /// </summary>
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(15);

    private const int MaxDocuments = 100;

    private readonly Dictionary<long, VaultClient> _clients = [];
    private readonly Dictionary<VaultDocument, Dictionary<string, string>> _documents = [];
    private CancellationTokenSource? _deadline;

    /// <exception cref="VaultException">The value cannot be read.</exception>
    public async Task<string> ReadAsync(VaultDocument document, string key)
    {
        if (!_documents.TryGetValue(document, out var values))
        {
            values = _documents[document] = await FetchAsync(document);
        }

        return values.GetValueOrDefault(key) ?? throw new VaultException($"has no key {Quote(key)} at that path");
    }

    public void Dispose()
    {
        _deadline?.Dispose();
        foreach (var client in _clients.Values)
        {
            client.Dispose();
        }
    }

    private async Task<Dictionary<string, string>> FetchAsync(VaultDocument document)
    {
        if (_documents.Count == MaxDocuments)
        {
            throw new VaultException($"is not asked, since one workflow may read only {MaxDocuments} paths");
        }

        var integration = document.Integration;
        if (!_clients.TryGetValue(integration.Id, out var client))
        {
            client = _clients[integration.Id] = new VaultClient(integration, integration.Open(sealer), tokens);
        }

        _deadline ??= new CancellationTokenSource(TimeLimit, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, _deadline.Token);
        try
        {
            return await client.ReadAsync(document.Path, document.Version, either.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new VaultException($"did not answer within {TimeLimit.TotalSeconds} seconds");
        }
    }
}
