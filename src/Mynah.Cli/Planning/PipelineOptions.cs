using System.CommandLine;
using System.Runtime.CompilerServices;
using Mynah.Cli.Commands;
using Mynah.Cli.Projects;
using Mynah.Cli.Settings;
using Mynah.Cli.Triggers;
using Mynah.Pipelines.Planning;
using Mynah.Runner.Backends;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Planning;

/// <summary>The options that run, plan and lint share, so that one command line serves all three.</summary>
internal sealed class PipelineOptions
{
    private readonly ConditionalWeakTable<ParseResult, List<KeyValuePair<string, Secret>>> _variables = [];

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

    private readonly Setting<SettingsFormat> _pluginSettings =
        new("plugin-settings", Values.OneOf(("commas", SettingsFormat.Commas), ("json", SettingsFormat.Json)));

    // Ignores environment variables, so that an agent's backend setting cannot turn off a local run's isolation.
    private readonly Setting<BackendKind> _backend = new("backend", BackendKind.Parse) { IgnoresVariables = true };

    private readonly PolicySettings _policy;

    private readonly Option<bool> _approve = Options.Flag("--approve", "Approve every workflow that asks for it");

    private readonly Argument<string[]> _paths = new("PATH")
    {
        Description = "A project's folder, a folder of workflows, or a file. Default: the current repository",
    };

    public PipelineOptions(Command command)
    {
        command.Arguments.Add(_paths);
        foreach (var option in _trigger.All.Concat([_env, _secret, _secretsFile, _var, _varFile, _trusted, _approve]))
        {
            command.Options.Add(option);
        }

        _backend.AddTo(
            command,
            BackendKind.Names,
            "Where steps run. Default: docker, or local if there is no engine and every image is a shell");
        _pluginSettings.AddTo(command, "commas|json", "How plugins receive lists. Default: commas");
        _policy = new PolicySettings(command);
    }

    public string[] Paths(ParseResult given) => given.GetValue(_paths) ?? [];

    public bool IsTrusted(ParseResult given) => given.GetValue(_trusted);

    public bool ApprovesAll(ParseResult given) => given.GetValue(_approve);

    public BackendKind? Backend(ParseResult given) => _backend.OrNull(given);

    /// <summary>Whether the files are only validated, so the list of changed files is not needed.</summary>
    public bool IsLint { get; init; }

    /// <summary>Builds a plan request for this machine's platform, assuming that every secret exists.</summary>
    public async Task<PlanRequest> RequestAsync(ParseResult given, Project project, CancellationToken cancel)
    {
        var reader = new TriggerReader(_trigger, given) { ReadsChanges = !IsLint };
        var trigger = await reader.ReadAsync(project, TimeProvider.System, cancel);
        var globals = given.Pairs(_env).ToMap();
        return new PlanRequest(project.Files, trigger)
        {
            ConfigPaths = project.ConfigPaths,
            Policy = PolicyOf(given),
            GlobalVariables = globals,

            // Command-line values override the metadata file.
            ManualVariables = reader.Variables
                .ToDictionary(pair => pair.Key, pair => globals.GetValueOrDefault(pair.Key, pair.Value)),
            StoredVariables = reader.Variables.Count == 0
                ? []
                : Variables(given).DistinctBy(pair => pair.Key).ToDictionary(pair => pair.Key, string? (_) => null),
            Platform = (Backend(given) == BackendKind.Local ? Platform.Host : Platform.Host with { Os = "linux" })
                .ToString(),
            IsLocal = true,
            IsLint = IsLint,
        };
    }

    public SecretSet Secrets(ParseResult given) =>
        new(Gather(given, _secretsFile, _secret), Variables(given));

    /// <summary>Returns the secrets and variables as plain text, to send to a server.</summary>
    public (Dictionary<string, string> Secrets, Dictionary<string, string> Variables) Reveal(ParseResult given) => (
        Reveal(Gather(given, _secretsFile, _secret), StringComparer.OrdinalIgnoreCase),
        Reveal(Variables(given), StringComparer.Ordinal));

    private static Dictionary<string, string> Reveal(List<KeyValuePair<string, Secret>> values, StringComparer names) =>
        values.GroupBy(pair => pair.Key, names).ToDictionary(same => same.Key, same => same.Last().Value.Reveal());

    /// <summary>Cached for each command line, because the file may be a pipe that can be read only once.</summary>
    private List<KeyValuePair<string, Secret>> Variables(ParseResult given) =>
        _variables.GetValue(given, _ => Gather(given, _varFile, _var));

    /// <summary>Later files override earlier files, and the command line overrides all files.</summary>
    private static List<KeyValuePair<string, Secret>> Gather(
        ParseResult given,
        Option<string[]> files,
        Option<string[]> pairs) =>
    [
        .. (given.GetValue(files) ?? [])
            .SelectMany(ValuesFile.Read)
            .Concat(given.Pairs(pairs))
            .Select(pair => KeyValuePair.Create(pair.Key, new Secret(pair.Value))),
    ];

    private Policy PolicyOf(ParseResult given) => _policy.Read(given) with
    {
        Trust = IsTrusted(given) ? Trust.All : Trust.None,
        PluginSettings = _pluginSettings.Or(given, SettingsFormat.Commas),
    };
}
