using System.Net;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Settings;

internal static class Networks
{
    /// <summary>Parses comma-separated addresses and CIDR ranges.</summary>
    public static Parsed<List<IPNetwork>> Parse(string text)
    {
        var networks = new List<IPNetwork>();
        foreach (var entry in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            var range = entry.Contains('/') ? entry : $"{entry}/{(entry.Contains(':') ? 128 : 32)}";
            if (!IPNetwork.TryParse(range, out var network))
            {
                return new Problem($"\"{entry}\" is neither an IP address nor a range such as 10.0.0.0/8");
            }

            networks.Add(network);
        }

        return networks;
    }
}
