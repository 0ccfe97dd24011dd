using System.CommandLine;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;

namespace Mynah.Cli.Settings;

/// <summary>The options that limit what a config may do, for both local runs and servers.</summary>
internal sealed class PolicySettings(Command command)
{
    private static readonly (string, PluginMatch)[] Matches =
    [
        ("semver", PluginMatch.Semver),
        ("semver-range", PluginMatch.SemverRange),
        ("regex", PluginMatch.Regex),
        ("exact", PluginMatch.Exact),
    ];

    private readonly Setting<string> _privileged = new Setting<string>("plugins-privileged", text => text)
        .AddTo(command, "LIST", "Plugin images that run privileged without trust, with commas between");

    private readonly Setting<PluginMatch> _match =
        new Setting<PluginMatch>("plugins-privileged-match-type", Values.OneOf(Matches))
            .AddTo(command, "TYPE", "How that list matches: semver (the default), semver-range, regex or exact");

    private readonly Setting<int> _maxMatrix = new Setting<int>("max-matrix", Values.Count)
        .AddTo(command, "N", $"Maximum combinations in one matrix. Default: {Policy.DefaultMaxMatrix}");

    public Policy Read(ParseResult given)
    {
        var policy = new Policy { MaxMatrix = _maxMatrix.Or(given, Policy.DefaultMaxMatrix) };
        var match = _match.Or(given, PluginMatch.Semver);
        return _privileged.IsSet(given, list => PrivilegedPlugins.Parse(list, match), out var plugins)
            ? policy with { IsPrivilegedPlugin = plugins.Allows }
            : policy;
    }
}
