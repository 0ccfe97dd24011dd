using System.Net;
using System.Net.Sockets;

namespace Mynah.Git;

/// <summary>Which hosts a URL that a user wrote may lead to. Those on the public internet always pass.</summary>
/// <param name="AllowsAll">Every other host passes too.</param>
/// <param name="Allowed">Others that pass, each as <c>host</c>, <c>host:port</c> or <c>*.domain</c>.</param>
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

    /// <summary>What the user can do about a refusal.</summary>
    public string Remedy { get; init; } = "an administrator can allow it";

    /// <summary>
    /// The addresses that were judged. Connect to no others, since a second look-up may be answered differently.
    /// There are none if the host needs no judging.
    /// </summary>
    /// <exception cref="GitException">The host is not allowed, or not known.</exception>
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
            // Behind a proxy, only the proxy may know the outside's names.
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

    /// <summary>By the same variables that git reads.</summary>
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
