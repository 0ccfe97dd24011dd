using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Transfers;

/// <summary>The settings of the standard clone plugins, for which the built-in clone stands in.</summary>
internal static class CloneSettings
{
    private static readonly string[] Known =
    [
        "depth", "partial", "tags", "recursive", "lfs", "branch", "sha", "ref", "remote", "path", "merge_pull_request",
        "fetch_target_branch", "target_branch", "git_username", "git_useremail",

        // These say how the plugin reaches the repository, which the runner does in its own way.
        "skip_verify", "custom_ssl_path", "custom_ssl_url", "use_ssh", "remote_ssh", "ssh_key", "ssh_key_private",
        "ssh_host_key", "backoff", "attempts", "home", "umask", "safe_directory", "object_format",
        "submodule_override", "submodule_overrides", "submodule_update_remote", "submodules_update_remote",
        "submodule_partial", "submodules_partial",
    ];

    public static bool IsBuiltIn(RunContainer run) =>
        run is { Commands: [], Container.Entrypoint: [] }
        && ImageName.Parse(run.Container.Image).IsGood(out var image, out _)
        && ("/" + image.Path) is var path
        && (path.EndsWith("/woodpeckerci/plugin-git", StringComparison.Ordinal)
            || path.EndsWith("/crow-plugins/clone", StringComparison.Ordinal));

    public static Clone Default(Trigger trigger) => new()
    {
        Tags = trigger.Event == EventKind.Tag,
        Depth = trigger.Event == EventKind.Tag ? null : 1,
        Submodules = true,
        Branch = trigger.Commit.Branch.Length > 0 ? trigger.Commit.Branch : null,
    };

    public static Clone Read(YamlMapping step, SharedWorkspace workspace, Scope scope)
    {
        var read = scope.Read;
        var settings = ByName(step, scope);
        YamlEntry? Setting(string name) => settings.GetValueOrDefault(name);

        RefuseUnbuilt(Setting("merge_pull_request"), scope);
        RefuseUnbuilt(Setting("fetch_target_branch"), scope);

        var clone = Default(scope.Trigger);
        var tags = read.Boolean(Setting("tags")) ?? clone.Tags;
        var isPartial = (read.Boolean(Setting("partial")) ?? true) && !tags;
        var depth = read.WholeNumber(Setting("depth"), least: 0) ?? (isPartial ? 1 : 0);
        return clone with
        {
            Directory = ReadDirectory(Setting("path"), workspace, scope) ?? clone.Directory,
            Depth = depth > 0 ? depth : null,
            Tags = tags,
            Submodules = read.Boolean(Setting("recursive")) ?? clone.Submodules,
            LargeFiles = read.Boolean(Setting("lfs")) ?? clone.LargeFiles,
            Branch = ReadArgument(Setting("branch"), scope) ?? clone.Branch,
            Revision = ReadArgument(Setting("ref") ?? Setting("sha"), scope),
            Remote = ReadArgument(Setting("remote"), scope),
        };
    }

    private static Dictionary<string, YamlEntry> ByName(YamlMapping step, Scope scope)
    {
        var settings = new Dictionary<string, YamlEntry>();
        foreach (var entry in (step["settings"]?.Value as YamlMapping)?.Entries ?? [])
        {
            var name = StepVariables.SettingName(entry.Name).ToLowerInvariant();
            if (!Known.Contains(name))
            {
                var hint = Spelling.Suggest(name, Known) ?? "it is ignored";
                scope.Diagnostics.Warning(entry.Key.Span, $"the clone has no setting {Quote(entry.Name)}", hint);
            }
            else if (!entry.Value.IsNull)
            {
                settings[name] = entry;
            }
        }

        return settings;
    }

    private static void RefuseUnbuilt(YamlEntry? setting, Scope scope)
    {
        var applies = scope.Request.IsLint || (scope.Runs && scope.Trigger.Event == EventKind.PullRequest);
        if (scope.Read.Boolean(setting) == true && applies)
        {
            scope.RefuseThisTrigger(
                setting!.Key.Span,
                $"the clone setting {Quote(setting.Name)} is not supported yet",
                "set \"partial: false\", and run git for the target branch in a step");
        }
    }

    /// <summary>Text that the runner hands to git, where a leading dash would make an option of it.</summary>
    private static string? ReadArgument(YamlEntry? setting, Scope scope)
    {
        var value = scope.Read.Scalar(setting);
        if (value is { Text: ['-', ..] })
        {
            scope.Reject(value, $"{Quote(setting!.Name)} can't start with \"-\"");
        }

        return value is { Text: [not '-', ..] } ? value.Text : null;
    }

    private static string? ReadDirectory(YamlEntry? setting, SharedWorkspace workspace, Scope scope)
    {
        if (scope.Read.Scalar(setting) is not { Text.Length: > 0 } path)
        {
            return null;
        }

        // The plugin would see the workspace at the dialect's base, wherever the steps see it.
        var inBase = path.Text[0] == '/'
            ? Paths.Below(scope.Dialect.Base, "/" + Paths.Normalise(path.Text))
            : Paths.Normalise($"{workspace.Path}/{path.Text}");
        if (inBase is null)
        {
            scope.Reject(path, $"the clone's path {Quote(path.Text)} is outside the workspace");
            return null;
        }

        var folder = Paths.Join(workspace.Base, inBase);
        return Paths.Below(Paths.Join(workspace.Base, workspace.Path), folder) switch
        {
            null => folder,
            "" => ".",
            var inCheckout => inCheckout[0] == '~' ? "./" + inCheckout : inCheckout,
        };
    }
}
