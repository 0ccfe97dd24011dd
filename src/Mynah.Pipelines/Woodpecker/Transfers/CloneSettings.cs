using Mynah.Pipelines.Files;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Transfers;

/// <summary>Reads the settings of the standard clone plugins, which the built-in clone replaces.</summary>
internal static class CloneSettings
{
    private const int MaxRetries = 100;

    private static readonly TimeSpan MaxBackoff = TimeSpan.FromHours(1);

    public static bool IsBuiltIn(RunContainer run) =>
        run is { Commands: [], Container.Entrypoint: [] }
        && ImageName.Parse(run.Container.Image).IsGood(out var image, out _)
        && ("/" + image.Path) is var path
        && (path.EndsWith("/woodpeckerci/plugin-git", StringComparison.Ordinal)
            || path.EndsWith("/crow-plugins/clone", StringComparison.Ordinal));

    /// <summary>Returns the clone action and its step's <see cref="CloneVariables"/>.</summary>
    public static (Clone Action, Dictionary<string, Value> Variables) Read(
        CloneValues values,
        SharedWorkspace workspace,
        Scope scope)
    {
        var (read, trigger, usual) = (scope.Read, scope.Trigger, new Clone());
        YamlEntry? Setting(params string[] names) => values.Find(names);

        var merges = values.Boolean("merge_pull_request");
        var target = ReadTarget(values, merges == true, scope);
        var tags = values.Boolean("tags") ?? trigger.Event == EventKind.Tag;

        // A step that compares with the target branch needs the history that the two have in common.
        var isPartial = (values.Boolean("partial") ?? true) && !tags && target is null;
        var depth = read.WholeNumber(Setting("depth"), min: 0) ?? (isPartial ? 1 : 0);
        var usesSsh = values.Boolean("use_ssh") == true;
        var remote = usesSsh ? Setting("remote_ssh") : Setting("remote");
        var ownSshUrl = usesSsh && trigger.Repository.SshCloneUrl is [_, ..] url ? url : null;
        var clone = new Clone
        {
            Directory = ReadDirectory(Setting("path"), workspace, scope) ?? usual.Directory,
            Depth = depth > 0 && merges != true ? depth : null,
            Tags = tags,
            Submodules = values.Boolean("recursive") ?? true,
            SubmoduleHistory = values.Boolean("submodules_partial", "submodule_partial") == false,
            SubmodulesFollowBranch = values.Boolean("submodules_update_remote", "submodule_update_remote") == true,
            LargeFiles = values.Boolean("lfs") ?? usual.LargeFiles,
            Branch = ReadArgument(Setting("branch"), scope) ?? (Setting("ref") is null ? BranchOf(trigger) : null),
            Revision = ReadArgument(Setting("ref", "sha"), scope),
            Remote = remote?.Value is YamlMapping ? null : ReadArgument(remote, scope) ?? ownSshUrl,
            ObjectFormat = scope.ReadChoice(Setting("object_format"), "sha1", "sha256"),
            SkipsVerification = values.Boolean("skip_verify") == true,
            Certificates = ReadCertificates(Setting("custom_ssl_path", "custom_ssl_url"), scope),
            Retries = read.WholeNumber(Setting("attempts"), 0, MaxRetries) ?? usual.Retries,
            Backoff = ReadBackoff(Setting("backoff"), scope) ?? usual.Backoff,
            Target = target,
        };
        if (merges is null && Setting("ref", "sha", "target_branch") is null)
        {
            clone = clone.WithForgeMerge(trigger);
        }

        // A local run already has the commit and its submodules, so it must not require the secrets for fetching them.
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

    /// <summary>A tag has no branch, so it is checked out under the default branch's name.</summary>
    private static string? BranchOf(Trigger trigger) =>
        Array.Find([trigger.Commit.Branch, trigger.Repository.DefaultBranch], name => name.Length > 0);

    private static CloneTarget? ReadTarget(CloneValues values, bool merges, Scope scope)
    {
        var fetches = values.Boolean("fetch_target_branch") == true;
        var branch = ReadArgument(values.Find("target_branch"), scope);
        if (!(merges || fetches) || scope.Trigger is not { Event: EventKind.PullRequest, PullRequest: { } pull })
        {
            return null;
        }

        return new CloneTarget(branch ?? pull.TargetBranch, merges)
        {
            Commit = (branch ?? pull.TargetBranch) == pull.TargetBranch ? pull.TargetCommit : null,
            AuthorName = scope.Read.Text(values.Find("git_username")),
            AuthorEmail = scope.Read.Text(values.Find("git_useremail")),
        };
    }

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

        if (place.Text[0] is not ('/' or '~') && !place.Text.Contains(':') && Paths.Normalize(place.Text) is { } path)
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

    /// <summary>
    /// Reads a git argument. A leading dash is rejected, because git would read the value as an option.
    /// </summary>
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

        // The plugin would have the workspace at the dialect's base, even if the steps use another base.
        var inBase = path.Text[0] == '/'
            ? Paths.Below(scope.Dialect.Base, "/" + Paths.Normalize(path.Text))
            : Paths.Normalize($"{workspace.Path}/{path.Text}");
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
