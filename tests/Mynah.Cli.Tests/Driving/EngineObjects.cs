using Mynah.Runner.Host;

namespace Mynah.Cli.Tests.Driving;

internal static class EngineObjects
{
    private static readonly string[][] Listings = [["ps", "--all"], ["network", "ls"], ["volume", "ls"]];

    /// <summary>The containers, networks and volumes of one run. Other runs may be using the engine too.</summary>
    public static List<string> Of(ProcessIdentity owner) =>
    [
        .. Listings
            .Select(listing => TestEngine.Docker([.. listing, "--quiet", "--filter", $"label=mynah.owner={owner}"]))
            .SelectMany(names => names.Split('\n', StringSplitOptions.RemoveEmptyEntries)),
    ];
}
