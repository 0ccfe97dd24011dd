using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Conditions;
using Mynah.Pipelines.Woodpecker.Transfers;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Reads one of a workflow's <c>clone</c>, <c>services</c> and <c>steps</c>.</summary>
internal sealed class StepReader(Section section, SharedWorkspace workspace, WhenEvaluator evaluator, Scope workflow)
{
    private static readonly TimeSpan ReadyTimeout = TimeSpan.FromSeconds(60);

    private readonly NodeReader _read = workflow.Read;

    private string Noun => section == Section.Services ? "service" : "step";

    public List<StepDefinition> Read(YamlEntry? entry)
    {
        var steps = new List<StepDefinition>();
        var named = (entry?.Value as YamlMapping)?.EntriesWithRepeats;
        var items = named?.Select(one => one.Value).ToList() ?? (entry?.Value as YamlSequence)?.Items ?? [];
        if (entry is { Value: YamlScalar })
        {
            _read.Mismatch(entry, $"a list or a map of {Noun}s");
        }

        if (items.Count > Limits.MaxStepsInWorkflow)
        {
            var message = $"{Quote(entry!.Name)} has {items.Count} items, and the limit is {Limits.MaxStepsInWorkflow}";
            throw new DiagnosticException(Diagnostic.Error(entry.Key.Span, message));
        }

        for (var i = 0; i < items.Count; i++)
        {
            var key = named?[i].Key;
            workflow.Budget.SpendSteps(1, key?.Span ?? items[i].Span);
            if (_read.Map(items[i], key is null ? $"a {Noun}" : $"{Noun} {Quote(key.Text)}") is { } step)
            {
                var name = _read.Text(step["name"]) is { Length: > 0 } written ? written : key?.Text ?? $"step-{i}";
                steps.Add(Read(step, name, key?.Span ?? step.Span, i));
            }
        }

        return steps;
    }

    private StepDefinition Read(YamlMapping step, string name, SourceSpan source, int position)
    {
        var result = evaluator.Evaluate(step["when"], workflow, isWorkflow: false);
        var scope = workflow with { Runs = workflow.Runs && result.Skip is null };
        var label = $"{Noun} {Quote(name)}";

        var image = StepChecks.ReadImage(step, label, scope);
        var commands = _read.Strings(step["commands"]);
        var variables = StepVariables.Read(step, scope);
        var detach = section == Section.Services || _read.Boolean(step["detach"]) == true;
        var run = new RunContainer(new ContainerReader(step, $"{(int)section}-{position}", scope).Read(image))
        {
            Commands = [.. commands.Select(command => command.Text)],
            Detach = detach,
            Ready = scope.ReadExtension(step["ready"], (entry, inner) => ReadReadiness(entry, detach, inner)),
        };

        StepChecks.CheckSettings(step, label, scope);
        StepChecks.CheckCommands(commands, variables, scope);
        StepChecks.WarnOfOldKeys(step, scope);

        Clone? clone = null;
        if (section == Section.Clone && CloneSettings.IsBuiltIn(run))
        {
            (clone, variables) = CloneSettings.Read(CloneValues.Of(step, scope), workspace, scope);
            if (step["id_tokens"] is { } tokens)
            {
                scope.Diagnostics.Warning(tokens.Key.Span, "the built-in clone takes no identity tokens");
            }
        }

        var grants = PluginGrants.Decide(step, run, variables, label, scope);
        var guardedImage = grants.HasRestrictedSecret ? run.Container.Image : null;
        var planned = new Step
        {
            Name = name,
            Source = source,
            Action = clone is null ? Granted(run, grants) : clone with { GuardedImage = guardedImage },
            Role = section switch
            {
                Section.Clone => StepRole.Transfer,
                Section.Services => StepRole.Service,
                _ => StepRole.Work,
            },
            Skip = result.Skip,
            RunsOn = result.Status ?? Outcomes.Success,
            OnFailure = ReadFailurePolicy(step["failure"], scope),
            Timeout = scope.ReadExtension(step["timeout"], (entry, inner) => inner.ReadDuration(entry)),
            Retries = scope.ReadExtension(step["retries"], ReadRetries),
            IsGuarded = grants.IsGuarded,
            TestReports = scope.ReadExtension(
                step["reports"],
                (entry, inner) => FilePatterns.ReadTestReports(entry, detach, inner)),
            Environment = variables,
        };

        return new StepDefinition(planned, TypeOf(grants.IsPlugin))
        {
            DependsOn = step["depends_on"] is { } names ? DependsOn.Read(names, _read, needsStrings: true) : null,
            Group = scope.ReadExtension(step["group"], (entry, inner) => inner.Read.Text(entry)) ?? "",
            GetsUserVariables = !grants.IsPlugin
                || (scope.Dialect.GivesPluginsMatrixVariables && section != Section.Clone && !grants.IsGuarded),
        };
    }

    private RunContainer Granted(RunContainer run, PluginGrants grants) => run with
    {
        Container = run.Container with
        {
            Privileged = run.Container.Privileged || grants.IsPrivileged,
            WorkspaceBase = grants.IsPlugin && workspace.Base != workflow.Dialect.Base ? workflow.Dialect.Base : null,
            SeesExtraFolders = !grants.IsGuarded,
        },
    };

    private string TypeOf(bool isPlugin) => section switch
    {
        Section.Clone => "clone",
        Section.Services => "service",
        _ => isPlugin ? "plugin" : "commands",
    };

    private static int ReadRetries(YamlEntry? entry, Scope scope) =>
        scope.Read.WholeNumber(entry, 0, Limits.MaxRetries) ?? 0;

    /// <summary>
    /// Woodpecker and Crow run the step whatever this value is, so an unknown value is only a warning.
    /// </summary>
    private static FailurePolicy ReadFailurePolicy(YamlEntry? entry, Scope scope)
    {
        var word = scope.Read.Scalar(entry);
        if (word is { Text: not ("fail" or "ignore" or "cancel") })
        {
            var hint = Spelling.Suggest(word.Text, ["fail", "ignore", "cancel"]) ?? "use fail, ignore or cancel";
            var message = $"\"failure\" does not know {Quote(word.Text)}, and takes \"fail\"";
            scope.Diagnostics.Warning(word.Span, message, hint);
        }

        return word?.Text switch
        {
            "ignore" => FailurePolicy.Ignore,
            "cancel" => FailurePolicy.Cancel,
            _ => FailurePolicy.Fail,
        };
    }

    private static Readiness? ReadReadiness(YamlEntry? entry, bool isDetached, Scope scope)
    {
        var read = scope.Read;
        if (entry is null || (entry.Value is YamlScalar off && ScalarTypes.Truth(off.Text) == false))
        {
            return null;
        }

        if (!isDetached)
        {
            var hint = "add \"detach: true\", or move the step under \"services\"";
            scope.Diagnostics.Error(entry.Key.Span, "only a service or a detached step can have \"ready\"", hint);
        }

        if (entry.Value is not YamlMapping map)
        {
            if (entry.Value is not YamlScalar word
                || (word.Text != "healthcheck" && ScalarTypes.Truth(word.Text) is null))
            {
                read.Mismatch(entry, "a map with a port or a command, or \"healthcheck\"");
            }

            return new Readiness(null, null, ReadyTimeout);
        }

        read.WarnOfUnknownKeys(map, Keys.Ready);
        if (map["port"] is not null && map["command"] is { } both)
        {
            scope.Diagnostics.Error(both.Key.Span, "\"ready\" takes a port or a command, not both");
        }

        var port = read.WholeNumber(map["port"], 1, ushort.MaxValue);
        return new Readiness(port, read.Text(map["command"]), scope.ReadDuration(map["timeout"]) ?? ReadyTimeout);
    }
}
