using System.Collections.Concurrent;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>Keeps the tokens that AppRole gave out, in memory, so that not every workflow makes another.</summary>
internal sealed class VaultTokens(TimeProvider clock)
{
    private static readonly TimeSpan MaxLifetime = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<long, (byte[] Login, string Token, DateTimeOffset End)> _tokens = new();

    /// <summary>Every change to an integration seals its login anew, so no token outlives a change.</summary>
    public string? Find(Integration integration) =>
        _tokens.TryGetValue(integration.Id, out var kept)
        && kept.Login.AsSpan().SequenceEqual(integration.SealedLogin)
        && clock.GetUtcNow() < kept.End
            ? kept.Token
            : null;

    /// <summary>A lease of 0 seconds has no end.</summary>
    public void Keep(Integration integration, string token, long leaseSeconds)
    {
        var lease = leaseSeconds > 0 ? Math.Min(leaseSeconds, MaxLifetime.TotalSeconds) : MaxLifetime.TotalSeconds;
        _tokens[integration.Id] = (integration.SealedLogin, token, clock.GetUtcNow().AddSeconds(lease * 0.75));
    }
}
