using System.Net;
using System.Net.Sockets;

namespace Mynah.Git;

/// <summary>The hosts that a user-supplied URL may point to. Hosts on the public internet are always allowed.</summary>
/// <param name="AllowsAll">Whether all private hosts are allowed too.</param>
/// <param name="Allowed">The allowed private hosts, each as <c>host</c>, <c>host:port</c> or <c>*.domain</c>.</param>
public sealed record HostRules(bool AllowsAll, IReadOnlyList<string> Allowed)
{
    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork Translated = IPNetwork.Parse("64:ff9b::/96");

    private static readonly IPNetwork[] NotPublic = Array.ConvertAll(
        [
            "0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12",
            "192.0.0.0/24", "192.168.0.0/16", "198.18.0.0/15", "224.0.0.0/3", "2001::/32", "2002::/16",
        ],
        (string network) => IPNetwork.Parse(network));

    /// <summary>Tells the user how to get a rejected host allowed.</summary>
    public string Remedy { get; init; } = "an administrator can allow it";

    /// <summary>
    /// Resolves and validates a host. Connect only to the returned addresses, because a second DNS lookup may give
    /// different ones. Returns an empty array if the host needs no validation.
    /// </summary>
    /// <exception cref="GitException">The host is not allowed or cannot be resolved.</exception>
    public async Task<IPAddress[]> AdmitAsync(string scheme, string host, int port, CancellationToken cancel)
    {
        if (AllowsAll || Allowed.Any(entry => Matches(entry, host, port)))
        {
            return [];
        }

        IPAddress[] addresses;
        try
        {
            addresses = IPAddress.TryParse(host, out var literal)
                ? [literal]
                : await Dns.GetHostAddressesAsync(host, cancel);
        }
        catch (SocketException) when (IsProxied(scheme, host, port))
        {
            // Behind a proxy, it may be that only the proxy can resolve external names.
            return [];
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new GitException($"cannot look up {host}: {error.Message}", error);
        }

        return addresses.Length > 0 && addresses.All(IsPublic)
            ? addresses
            : throw GitException.Refusal($"{host}:{port} is not on the public internet; {Remedy}");
    }

    /// <summary>Whether a request goes through a proxy, judged by the same variables that git reads.</summary>
    internal static bool IsProxied(string scheme, string host, int port) =>
        scheme is "http" or "https"
        && Environment.GetEnvironmentVariable(scheme == "http" ? "http_proxy" : "https_proxy") is var lowerCase
        && (lowerCase ?? (scheme == "https" ? Environment.GetEnvironmentVariable("HTTPS_PROXY") : null)) is [_, ..]
        && Uri.TryCreate($"{scheme}://{host}:{port}", UriKind.Absolute, out var url)
        && !HttpClient.DefaultProxy.IsBypassed(url);

    private static bool Matches(string entry, string host, int port) => entry.StartsWith("*.", StringComparison.Ordinal)
        ? host.EndsWith(entry[1..], StringComparison.OrdinalIgnoreCase)
        : entry.Equals(host, StringComparison.OrdinalIgnoreCase)
            || entry.Equals($"{host}:{port}", StringComparison.OrdinalIgnoreCase);

    private static bool IsPublic(IPAddress address)
    {
        if (address.IsIPv4MappedToIPv6 || Translated.Contains(address))
        {
            address = new IPAddress(address.GetAddressBytes()[^4..]);
        }

        return (address.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(address))
            && !NotPublic.Any(network => network.Contains(address));
    }
}
