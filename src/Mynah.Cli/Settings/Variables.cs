using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Mynah.Pipelines.Planning;

namespace Mynah.Cli.Settings;

/// <summary>Records which environment variables the settings read, in order to warn about unused variables.</summary>
internal static partial class Variables
{
    private static readonly ConcurrentDictionary<string, bool> ReadNames = new();

    private static readonly (string Start, string Advice)[] Advices =
    [
        ("DATABASE_", "bring the data over with \"mynah import woodpecker\"; MYNAH_DATABASE names Mynah's own"),
        ("LOG_STORE", "give that folder to \"mynah import woodpecker --logs\"; MYNAH_STORAGE names Mynah's own"),
        ("SERVER_CERT", "Mynah speaks plain HTTP, so put a proxy in front for TLS"),
        ("SERVER_KEY", "Mynah speaks plain HTTP, so put a proxy in front for TLS"),
        ("SERVER_ADDR_TLS", "Mynah speaks plain HTTP, so put a proxy in front for TLS"),
        ("BACKEND_DOCKER_HOST", "set DOCKER_HOST"),
        ("BITBUCKET", "a repository on Bitbucket can only be mirrored"),
        ("DOCKER_CONFIG", "add each login with \"mynah registry add --global\""),
        ("FILTER_LABELS", "set MYNAH_LABELS"),
        ("LIMIT_", "on each agent, set the one with BACKEND_DOCKER_ before LIMIT_"),
        ("MAX_PROCS", "set MYNAH_CAPACITY"),
        ("METRICS_SERVER_ADDR", "/metrics is on the main port, with MYNAH_PROMETHEUS_AUTH_TOKEN as bearer token"),
    ];

    public static void MarkRead(IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            ReadNames[name] = true;
        }
    }

    /// <summary>
    /// Returns a warning for each Woodpecker or Crow variable that is set but unused. Read all settings first.
    /// </summary>
    /// <param name="reader">The subject of the warning, such as "this agent".</param>
    public static IEnumerable<string> UnusedWarnings(string reader) =>
        from name in Environment.GetEnvironmentVariables().Keys.Cast<string>().Order(StringComparer.Ordinal)
        from prefix in SettingPrefixes.All.Skip(1)
        where name.StartsWith(prefix, StringComparison.Ordinal) && !ReadNames.ContainsKey(name)
        where Environment.GetEnvironmentVariable(name) is not "" && !ServiceLink().IsMatch(name)
        let advice = Array.Find(Advices, one => name.StartsWith(prefix + one.Start, StringComparison.Ordinal)).Advice
        select $"{name} has no effect on {reader}" + (advice is null ? "" : $"; {advice}");

    /// <summary>
    /// Matches the variables that Kubernetes sets for each Service, such as a Service named woodpecker-server.
    /// </summary>
    [GeneratedRegex(@"_SERVICE_(HOST|PORT(_\w+)?)$|_PORT(_\d+_TCP\w*)?$")]
    private static partial Regex ServiceLink();
}
