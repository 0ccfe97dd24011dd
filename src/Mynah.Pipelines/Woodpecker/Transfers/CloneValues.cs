using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Transfers;

/// <summary>
/// Collects a clone's settings by name. The plugin reads <c>PLUGIN_*</c> variables, so a setting can come from a global
/// variable, the matrix, <c>settings</c> or <c>environment</c>. Later sources override earlier ones.
/// </summary>
internal sealed class CloneValues
{
    private const string Prefix = "PLUGIN_";

    private static readonly string[] Known =
    [
        "depth", "partial", "tags", "recursive", "lfs", "branch", "sha", "ref", "remote", "path", "merge_pull_request",
        "fetch_target_branch", "target_branch", "git_username", "git_useremail",
        "skip_verify", "custom_ssl_path", "custom_ssl_url", "use_ssh", "remote_ssh", "ssh_key", "ssh_key_private",
        "ssh_host_key", "backoff", "attempts", "object_format", "submodule_override", "submodule_overrides",
        "submodule_update_remote", "submodules_update_remote", "submodule_partial", "submodules_partial",

        // These configure the plugin's own container. The built-in clone has no home, and sets file modes itself.
        "home", "umask", "safe_directory",
    ];

    private readonly Dictionary<string, YamlEntry> _entries = [];
    private readonly Scope _scope;

    private CloneValues(Scope scope) => _scope = scope;

    /// <summary>For a workflow without a <c>clone</c> section.</summary>
    public static CloneValues OfImplicitClone(SourceSpan source, Scope scope)
    {
        var values = new CloneValues(scope);
        values.AddVariables(scope.Request.GlobalVariables, source);

        // Woodpecker gives the implicit clone these settings itself, and they override the variables.
        values._entries.Remove("depth");
        if (scope.Trigger.Event == Triggers.EventKind.Tag)
        {
            values._entries.Remove("tags");
        }

        return values;
    }

    public static CloneValues Of(YamlMapping step, Scope scope)
    {
        var values = new CloneValues(scope);
        values.AddVariables(scope.Request.GlobalVariables, step.Span);

        // A step with an environment is not a plugin, so it gets the matrix.
        if (StepChecks.Has(step, "environment"))
        {
            values.AddVariables(scope.Variables.Matrix, step.Span);
        }

        foreach (var entry in (step["settings"]?.Value as YamlMapping)?.Entries ?? [])
        {
            values.Add(StepVariables.SettingName(entry.Name).ToLowerInvariant(), entry);
        }

        foreach (var entry in EntriesOf(step["environment"]?.Value))
        {
            if (SettingOf(entry.Name) is { } name)
            {
                values.Add(name, entry);
            }
        }

        return values;
    }

    /// <summary>Returns the first of these settings that has a value. The plugin treats empty text as unset.</summary>
    public YamlEntry? Find(params string[] names) => names
        .Select(_entries.GetValueOrDefault)
        .FirstOrDefault(entry => entry is { Value: not YamlScalar { Text: "" } });

    /// <summary>
    /// Accepts the values of Go's <c>ParseBool</c> and of YAML. The plugin treats empty text as false.
    /// </summary>
    public bool? Boolean(params string[] names)
    {
        var entry = names.Select(_entries.GetValueOrDefault).FirstOrDefault(entry => entry is not null);
        return (entry?.Value as YamlScalar)?.Printed switch
        {
            "1" or "t" or "T" => true,
            "0" or "f" or "F" or "" => false,
            _ => _scope.Read.Boolean(entry),
        };
    }

    private static string? SettingOf(string variable) =>
        variable.StartsWith(Prefix, StringComparison.Ordinal) && !variable.Any(char.IsLower)
            ? variable[Prefix.Length..].ToLowerInvariant()
            : null;

    private static IEnumerable<YamlEntry> EntriesOf(YamlNode? environment) => environment switch
    {
        YamlMapping map => map.Entries,
        YamlSequence list => list.Items.OfType<YamlScalar>()
            .Select(item => item.Text.Split('=', 2) is [var name, var text] ? Entry(name, text, item.Span) : null)
            .OfType<YamlEntry>(),
        _ => [],
    };

    private static YamlEntry Entry(string name, string text, SourceSpan source) => new(
        new YamlScalar(source, name, ScalarStyle.Plain, ScalarKind.Text),
        new YamlScalar(source, text, ScalarStyle.Quoted, ScalarKind.Text));

    /// <summary>Unknown variables give no warning, because they may be meant for other plugins.</summary>
    private void AddVariables(IReadOnlyDictionary<string, string> variables, SourceSpan source)
    {
        foreach (var (variable, text) in variables)
        {
            if (SettingOf(variable) is { } name && Known.Contains(name))
            {
                _entries[name] = Entry(variable, text, source);
            }
        }
    }

    private void Add(string name, YamlEntry entry)
    {
        if (!Known.Contains(name))
        {
            var hint = Spelling.Suggest(name, Known) ?? "it is ignored";
            _scope.Diagnostics.Warning(entry.Key.Span, $"the clone has no setting {Quote(entry.Name)}", hint);
        }
        else if (!entry.Value.IsNull)
        {
            _entries[name] = entry;
        }
    }
}
