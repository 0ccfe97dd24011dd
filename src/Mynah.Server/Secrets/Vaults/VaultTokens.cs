using System.Collections.Concurrent;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>Caches AppRole tokens in memory, so that each workflow need not log in again.</summary>
internal sealed class VaultTokens(TimeProvider clock)
{
    private static readonly TimeSpan MaxLifetime = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<long, (byte[] Login, string Token, DateTimeOffset End)> _tokens = new();

    /// <summary>Returns the cached token. Any edit re-encrypts the integration's login, which invalidates it.</summary>
    public string? Find(Integration integration) =>
        _tokens.TryGetValue(integration.Id, out var kept)
        && kept.Login.AsSpan().SequenceEqual(integration.SealedLogin)
        && clock.GetUtcNow() < kept.End
            ? kept.Token
            : null;

    /// <summary>
    /// Caches a token for most of its lease. A lease of 0 seconds means that the token never expires.
    /// </summary>
    public void Keep(Integration integration, string token, long leaseSeconds)
    {
        var lease = leaseSeconds > 0 ? Math.Min(leaseSeconds, MaxLifetime.TotalSeconds) : MaxLifetime.TotalSeconds;
        _tokens[integration.Id] = (integration.SealedLogin, token, clock.GetUtcNow().AddSeconds(lease * 0.75));
    }
}
