using System.Text.Unicode;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>Reads a step in any of its forms. The caller sets the step's dependencies.</summary>
internal sealed class StepReader(FieldReader fields, WhenReader conditions, Trigger trigger)
{
    private const int MaxNameBytes = 100;

    private static readonly string[] DefaultShell = ["/bin/sh", "-e"];

    private static readonly Dictionary<string, string[]> KeysByType = new()
    {
        ["clone"] = ["depth", "recurse_submodules"],
        ["run"] = ["command", "environment", "working_dir", "shell", "tty"],
        ["save_to_workspace"] = ["contents"],
        ["restore_workspace"] = ["dest_dir"],
        ["save_cache"] = ["key", "contents"],
        ["restore_cache"] = ["keys", "dest_dir"],
    };

    private readonly TransferReader _transfers = new(fields, trigger);

    private DiagnosticBag Diagnostics => fields.Diagnostics;

    /// <summary>Returns null after reporting an error.</summary>
    public Step? Read(YamlNode node, StepDefaults defaults)
    {
        if (Unwrap(node) is not var (type, body))
        {
            return null;
        }

        if (!KeysByType.TryGetValue(type.Text, out var keys))
        {
            var hint = Spelling.Suggest(type.Text, KeysByType.Keys)
                ?? $"the types are {string.Join(", ", KeysByType.Keys)}";
            Diagnostics.Error(type.Span, $"unknown step type {Quote(type.Text)}", hint);
            return null;
        }

        if (fields.Object(body, $"a {type.Text} step", ["type", "name", "when", .. keys]) is not { } map)
        {
            return null;
        }

        if (conditions.Read(map["when"]) is { } when)
        {
            Diagnostics.Warning(when.Source, "\"when\" has no effect on a step", "put it on the task or the run");
        }

        var name = fields.Text(map["name"]);
        if (type.Text == "run")
        {
            return ReadRun(map, name, node.Span, defaults);
        }

        var step = new Step
        {
            Name = name ?? type.Text.Replace('_', ' '),
            Source = node.Span,
            Action = _transfers.Read(type.Text, map),
            Role = StepRole.Transfer,
        };
        return step.Action is SaveCache or RestoreCache ? step with { Environment = defaults.KeyEnvironment } : step;
    }

    /// <summary>Normalizes every form of a step to a type and a map of fields.</summary>
    private (YamlScalar Type, YamlNode Body)? Unwrap(YamlNode node)
    {
        switch (node)
        {
            case YamlScalar { IsNull: false } bare:
                return (bare, new YamlMapping(bare.Span, []));
            case YamlMapping map when map.Find("type") is { } entry:
                if (entry.Value is YamlScalar { IsNull: false } type)
                {
                    return (type, map);
                }

                fields.Nodes.Mismatch(entry, "a step type");
                return null;
            case YamlMapping { Entries: [{ Value.IsNull: true } only] }:
                return (only.Key, new YamlMapping(only.Key.Span, []));
            case YamlMapping { Entries: [{ Name: "run", Value: YamlScalar command } only] }:
                var key = new YamlScalar(only.Key.Span, "command", ScalarStyle.Plain, ScalarKind.Text);
                return (only.Key, new YamlMapping(key.Span, [new(key, command)]));
            case YamlMapping { Entries: [var only] }:
                return (only.Key, only.Value);
            case YamlMapping { Entries: [var first, var second, ..] }:
                Diagnostics.Error(
                    second.Key.Span,
                    $"a step without \"type\" has one key, but {Quote(second.Name)} stands beside {Quote(first.Name)}",
                    "indent the step's fields below its type, or add \"type\"");
                return null;
            default:
                Diagnostics.Error(node.Span, $"a step needs a type, as in \"run: make\"; this is {node.Description}");
                return null;
        }
    }

    private Step ReadRun(YamlMapping map, string? name, SourceSpan source, StepDefaults defaults)
    {
        var command = fields.Text(fields.Required(map, "command", "the run step has no command")) ?? "";
        if (name is null && command.Trim().Contains('\n'))
        {
            fields.Nodes.Missing(map, "name", "a command of several lines needs a step name");
        }

        string[][] shells = [StepDefaults.SplitShell(fields.Text(map["shell"])), defaults.Shell, DefaultShell];
        return new Step
        {
            Name = name ?? NameAfter(command),
            Source = source,
            Action = new RunInMain($"{command}\n", shells.First(shell => shell.Length > 0))
            {
                Directory = fields.Folder(map["working_dir"]),
                Terminal = fields.Nodes.Boolean(map["tty"]) ?? true,
            },
            Environment = StepDefaults.Layer(defaults.Environment, fields.Environment(map["environment"])),
        };
    }

    private static string NameAfter(string command)
    {
        var line = command.Trim();

        // The encoder stops before the first character that does not fit completely.
        Utf8.FromUtf16(line, stackalloc byte[MaxNameBytes], out var length, out _);
        return length > 0 ? line[..length] : "run";
    }
}
