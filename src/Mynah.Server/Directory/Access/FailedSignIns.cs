using System.Net;
using System.Net.Sockets;

namespace Mynah.Server.Directory.Access;

/// <summary>
/// Counts failed sign-ins by client address. Only failures are counted and limited, so a client with a good credential
/// is never locked out by others at its address.
/// </summary>
internal sealed class FailedSignIns(TimeProvider clock, ILogger<FailedSignIns> log)
{
    public const int MaxPerWindow = 20;

    public static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    // Addresses beyond this limit share one counter, so that a distributed flood cannot exhaust memory.
    private const int MaxAddresses = 10_000;

    private readonly Lock _lock = new();
    private readonly Dictionary<IPAddress, Counter> _counters = [];
    private DateTimeOffset _nextSweep;

    /// <summary>
    /// Counts a failure. Returns the time until the count resets if the limit is passed, or else null.
    /// </summary>
    public TimeSpan? Add(IPAddress? address)
    {
        var now = clock.GetUtcNow();
        var client = ClientOf(address ?? IPAddress.None);
        var counter = Count(client, now);
        if (counter.Count == MaxPerWindow + 1)
        {
            log.Warn($"more than {MaxPerWindow} sign-ins from {client} failed within a minute");
        }

        return counter.Count > MaxPerWindow ? counter.End - now : null;
    }

    private Counter Count(IPAddress client, DateTimeOffset now)
    {
        lock (_lock)
        {
            Sweep(now);
            var key = _counters.Count < MaxAddresses || _counters.ContainsKey(client) ? client : IPAddress.None;
            var counter = _counters.GetValueOrDefault(key);
            return _counters[key] = counter.End > now
                ? counter with { Count = counter.Count + 1 }
                : new(1, now + Window);
        }
    }

    private void Sweep(DateTimeOffset now)
    {
        if (now < _nextSweep)
        {
            return;
        }

        _nextSweep = now + Window;
        foreach (var (client, _) in _counters.Where(entry => entry.Value.End <= now).ToList())
        {
            _counters.Remove(client);
        }
    }

    /// <summary>One IPv6 client usually has a whole /64 to choose its address from.</summary>
    private static IPAddress ClientOf(IPAddress address)
    {
        if (address.AddressFamily == AddressFamily.InterNetwork || address.IsIPv4MappedToIPv6)
        {
            return address.MapToIPv4();
        }

        var bytes = address.GetAddressBytes();
        bytes.AsSpan(8).Clear();
        return new IPAddress(bytes);
    }

    private readonly record struct Counter(int Count, DateTimeOffset End);
}
