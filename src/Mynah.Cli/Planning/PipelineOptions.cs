using System.CommandLine;
using Mynah.Cli.Commands;
using Mynah.Cli.Projects;
using Mynah.Cli.Triggers;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Runner.Backends;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Planning;

/// <summary>The options that run, plan and lint share, so that one command line serves all three.</summary>
internal sealed class PipelineOptions
{
    private readonly TriggerOptions _trigger = new();
    private readonly Option<string[]> _env = Options.List("--env", "K=V", "A global variable");

    private readonly Option<string[]> _secret =
        Options.List("--secret", "K=V", "A secret; K alone takes the value of that environment variable");

    private readonly Option<string[]> _secretsFile =
        Options.List("--secrets-file", "FILE", "Secrets, as a YAML or JSON map or as K=V lines");

    private readonly Option<string[]> _var = Options.List("--var", "K=V", "An Agola variable");

    private readonly Option<string[]> _varFile =
        Options.List("--var-file", "FILE", "Agola variables, in the form of a secrets file");

    private readonly Option<bool> _trusted =
        Options.Flag("--trusted", "Allow privileged containers, host volumes and network settings");

    private readonly Option<string> _pluginSettings =
        Options.Text("--plugin-settings", "commas|json", "How plugins receive lists. Default: commas");

    private readonly Option<string> _privileged = Options.Text(
        "--plugins-privileged",
        "LIST",
        "Plugin images that run privileged without trust, with commas between");

    private readonly Option<string> _match = Options.Text(
        "--plugins-privileged-match-type",
        "TYPE",
        "How that list matches: semver (the default), semver-range, regex or exact");

    private readonly Option<string> _maxMatrix =
        Options.Text("--max-matrix", "N", $"The most combinations in one matrix. Default: {Policy.DefaultMaxMatrix}");

    private readonly Option<string> _backend = Options.Text(
        "--backend",
        "docker|local",
        "Where steps run. Default: docker, or local if there is no engine and every image is a shell");

    private readonly Option<bool> _approve = Options.Flag("--approve", "Approve every workflow that asks for it");

    private readonly Argument<string[]> _paths = new("PATH")
    {
        Description = "A project's folder, a folder of workflows, or a file. Default: the current repository",
    };

    public PipelineOptions(Command command)
    {
        command.Arguments.Add(_paths);
        Option[] own =
        [
            _env, _secret, _secretsFile, _var, _varFile, _backend, _trusted, _approve, _pluginSettings, _privileged,
            _match, _maxMatrix,
        ];
        foreach (var option in _trigger.All.Concat(own))
        {
            command.Options.Add(option);
        }
    }

    public string[] Paths(ParseResult given) => given.GetValue(_paths) ?? [];

    public bool IsTrusted(ParseResult given) => given.GetValue(_trusted);

    public bool ApprovesAll(ParseResult given) => given.GetValue(_approve);

    public string? Backend(ParseResult given) => given.GetValue(_backend) is null
        ? null
        : given.Choice(_backend, ("docker", "docker"), ("local", "local"));

    /// <summary>A request that takes every secret to exist, for this machine's platform.</summary>
    public async Task<PlanRequest> RequestAsync(ParseResult given, Project project, CancellationToken cancel) =>
        new(project.Files, await new TriggerReader(_trigger, given).ReadAsync(project, TimeProvider.System, cancel))
        {
            ConfigPaths = project.ConfigPaths,
            Policy = PolicyOf(given),
            GlobalVariables = given.Pairs(_env)
                .GroupBy(pair => pair.Key)
                .ToDictionary(pairs => pairs.Key, pairs => pairs.Last().Value),
            Platform = (Backend(given) == "local" ? Platform.Host : Platform.Host with { Os = "linux" }).ToString(),
            IsLocal = true,
        };

    public SecretSet Secrets(ParseResult given) =>
        new(Values(given, _secretsFile, _secret), Values(given, _varFile, _var));

    /// <summary>A later file beats an earlier one, and the command line beats them all.</summary>
    private static List<KeyValuePair<string, Secret>> Values(
        ParseResult given,
        Option<string[]> files,
        Option<string[]> pairs) =>
    [
        .. (given.GetValue(files) ?? [])
            .SelectMany(ValuesFile.Read)
            .Concat(given.Pairs(pairs))
            .Select(pair => KeyValuePair.Create(pair.Key, new Secret(pair.Value))),
    ];

    private Policy PolicyOf(ParseResult given)
    {
        var policy = new Policy
        {
            Trust = IsTrusted(given) ? Trust.All : Trust.None,
            PluginSettings =
                given.Choice(_pluginSettings, ("commas", SettingsFormat.Commas), ("json", SettingsFormat.Json)),
            MaxMatrix = given.Count(_maxMatrix) ?? Policy.DefaultMaxMatrix,
        };
        var match = given.Choice(
            _match,
            ("semver", PluginMatch.Semver),
            ("semver-range", PluginMatch.SemverRange),
            ("regex", PluginMatch.Regex),
            ("exact", PluginMatch.Exact));
        return given.Setting(_privileged, list => PrivilegedPlugins.Parse(list, match), out var plugins)
            ? policy with { IsPrivilegedPlugin = plugins.Allows }
            : policy;
    }
}
