using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Transfers;

/// <summary>The settings of the standard clone plugins, for which the built-in clone stands in.</summary>
internal static class CloneSettings
{
    private const int MaxRetries = 100;

    private static readonly TimeSpan MaxBackoff = TimeSpan.FromHours(1);

    private static readonly string[] Known =
    [
        "depth", "partial", "tags", "recursive", "lfs", "branch", "sha", "ref", "remote", "path", "merge_pull_request",
        "fetch_target_branch", "target_branch", "git_username", "git_useremail",
        "skip_verify", "custom_ssl_path", "custom_ssl_url", "use_ssh", "remote_ssh", "ssh_key", "ssh_key_private",
        "ssh_host_key", "backoff", "attempts", "object_format", "submodule_override", "submodule_overrides",
        "submodule_update_remote", "submodules_update_remote", "submodule_partial", "submodules_partial",

        // These arrange the plugin's own container. The built-in clone has no home, and sets the modes itself.
        "home", "umask", "safe_directory",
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

    /// <summary>The action, and its step's <see cref="CloneVariables"/>.</summary>
    public static (Clone Action, Dictionary<string, Value> Variables) Read(
        YamlMapping step,
        SharedWorkspace workspace,
        Scope scope)
    {
        var read = scope.Read;
        var settings = ByName(step, scope);
        YamlEntry? Setting(params string[] names) => names.Select(settings.GetValueOrDefault).FirstOrDefault(IsSet);

        RefuseUnbuilt(Setting("merge_pull_request"), scope);
        RefuseUnbuilt(Setting("fetch_target_branch"), scope);

        var clone = Default(scope.Trigger);
        var tags = read.Boolean(Setting("tags")) ?? clone.Tags;
        var isPartial = (read.Boolean(Setting("partial")) ?? true) && !tags;
        var depth = read.WholeNumber(Setting("depth"), least: 0) ?? (isPartial ? 1 : 0);
        var usesSsh = read.Boolean(Setting("use_ssh")) == true;
        var remote = usesSsh ? Setting("remote_ssh") : Setting("remote");
        var ownSshUrl = usesSsh && scope.Trigger.Repository.SshCloneUrl is [_, ..] url ? url : null;
        clone = clone with
        {
            Directory = ReadDirectory(Setting("path"), workspace, scope) ?? clone.Directory,
            Depth = depth > 0 ? depth : null,
            Tags = tags,
            Submodules = read.Boolean(Setting("recursive")) ?? clone.Submodules,
            SubmoduleHistory = read.Boolean(Setting("submodule_partial", "submodules_partial")) == false,
            SubmodulesFollowBranch =
                read.Boolean(Setting("submodule_update_remote", "submodules_update_remote")) == true,
            LargeFiles = read.Boolean(Setting("lfs")) ?? clone.LargeFiles,
            Branch = ReadArgument(Setting("branch"), scope) ?? clone.Branch,
            Revision = ReadArgument(Setting("ref", "sha"), scope),
            Remote = remote?.Value is YamlMapping ? null : ReadArgument(remote, scope) ?? ownSshUrl,
            ObjectFormat = scope.ReadChoice(Setting("object_format"), "sha1", "sha256"),
            SkipsVerification = read.Boolean(Setting("skip_verify")) == true,
            Certificates = ReadCertificates(Setting("custom_ssl_path", "custom_ssl_url"), scope),
            Retries = read.WholeNumber(Setting("attempts"), 0, MaxRetries) ?? clone.Retries,
            Backoff = ReadBackoff(Setting("backoff"), scope) ?? clone.Backoff,
        };

        // A local run has the commit and its submodules already, and must not ask for the secrets that reach them.
        var fetches = !scope.Request.IsLocal || scope.Request.IsLint;
        (string Name, YamlEntry? Setting, bool IsNeeded)[] concealed =
        [
            (CloneVariables.Remote, remote, remote?.Value is YamlMapping && (fetches || clone.Revision is not null)),
            (CloneVariables.SshKey, Setting("ssh_key_private") ?? UnlessPath(Setting("ssh_key"), scope), fetches),
            (CloneVariables.KnownHosts, Setting("ssh_host_key"), fetches),
            (CloneVariables.SubmoduleUrls, Setting("submodule_overrides", "submodule_override"), fetches),
        ];
        var variables = concealed
            .Where(variable => variable is { Setting: not null, IsNeeded: true })
            .ToDictionary(variable => variable.Name, variable => ValueEncoder.Encode(variable.Setting!.Value, scope));
        return (clone, variables);
    }

    /// <summary>To the plugin, an empty setting is none; that is what an unset variable leaves.</summary>
    private static bool IsSet(YamlEntry? setting) => setting is { Value: not YamlScalar { Text: "" } };

    private static YamlEntry? UnlessPath(YamlEntry? key, Scope scope)
    {
        if (key?.Value is not YamlScalar text || text.Text.Contains("PRIVATE KEY", StringComparison.Ordinal))
        {
            return key;
        }

        scope.Diagnostics.Warning(
            text.Span,
            $"{Quote(key.Name)} is ignored, because the clone reads no file of the agent's",
            "give it the key itself, with from_secret");
        return null;
    }

    private static string? ReadCertificates(YamlEntry? setting, Scope scope)
    {
        if (scope.Read.Scalar(setting) is not { } place)
        {
            return null;
        }

        if (place.Text.Split("://") is ["http" or "https", _, ..])
        {
            return place.Text;
        }

        if (place.Text[0] is not ('/' or '~') && !place.Text.Contains(':') && Paths.Normalise(place.Text) is { } path)
        {
            return path;
        }

        scope.Diagnostics.Warning(
            place.Span,
            $"{Quote(setting!.Name)} is ignored, because the clone reads no file of the agent's",
            "name a file in the repository, or an http or https URL");
        return null;
    }

    private static TimeSpan? ReadBackoff(YamlEntry? setting, Scope scope)
    {
        if (scope.Read.Scalar(setting) is not { } value)
        {
            return null;
        }

        // The plugin's manual writes its default as "5sec".
        var text = value.Text.EndsWith("sec", StringComparison.Ordinal) ? value.Text[..^"ec".Length] : value.Text;
        if (Duration.Parse(text).IsGood(out var pause, out _) && pause >= TimeSpan.Zero && pause <= MaxBackoff)
        {
            return pause;
        }

        scope.Reject(value, $"{Quote(setting!.Name)} must be a length of time of up to 1h, such as 5s");
        return null;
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
