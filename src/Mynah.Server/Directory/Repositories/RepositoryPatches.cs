using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Repositories;

/// <summary>Validates a patch, and returns the repository with the patch applied.</summary>
internal static class RepositoryPatches
{
    private const int MaxPathLength = 500;
    private const int MaxBranchLength = 250;
    private const int MaxAllowedUsers = 100;
    private const int MaxTrustedPlugins = 100;
    private const long MaxTimeoutMinutes = 30 * 24 * 60;

    public static Repository With(this Repository repository, RepositoryPatch patch)
    {
        RefuseExtensions(patch);
        return repository with
        {
            ConfigFile = patch.ConfigFile is { } path ? ConfigFile(path) : repository.ConfigFile,
            DefaultBranch = patch.DefaultBranch is { } branch && branch != repository.DefaultBranch
                ? repository.ForgeId is null
                    ? Branch(branch)
                    : throw Errors.Invalid("\"default_branch\" follows the forge; change it there")
                : repository.DefaultBranch,
            TimeoutMinutes = patch.Timeout is { } minutes ? Timeout(minutes) : repository.TimeoutMinutes,
            Visibility = patch.Visibility ?? repository.Visibility,
            AllowPr = patch.AllowPr ?? repository.AllowPr,
            AllowDeploy = patch.AllowDeploy ?? repository.AllowDeploy,
            CancelEvents = patch.CancelPreviousPipelineEvents is { } events ? Events(events) : repository.CancelEvents,
            Trust = repository.Trust
                .With(Trust.Network, patch.Trusted?.Network)
                .With(Trust.Volumes, patch.Trusted?.Volumes)
                .With(Trust.Security, patch.Trusted?.Security),
            PluginSettings = patch.PluginSettings is { } format ? Format(format) : repository.PluginSettings,
            SecretsForForks = patch.SecretsForForks ?? repository.SecretsForForks,
            NetrcTrusted = patch.NetrcTrusted is { } images ? Images(images) : repository.NetrcTrusted,
            RequireApproval = patch.RequireApproval ?? repository.RequireApproval,
            ApprovalAllowedUsers =
                patch.ApprovalAllowedUsers is { } logins ? Logins(logins) : repository.ApprovalAllowedUsers,
        };
    }

    private static Trust With(this Trust trust, Trust flag, bool? isSet) => isSet switch
    {
        true => trust | flag,
        false => trust & ~flag,
        null => trust,
    };

    /// <summary>Rejects extension endpoints. Ignoring one would let the sender believe that it works.</summary>
    private static void RefuseExtensions(RepositoryPatch patch)
    {
        var unsupported = patch switch
        {
            { ConfigExtensionEndpoint.Length: > 0 } => "config_extension_endpoint",
            { RegistryExtensionEndpoint.Length: > 0 } => "registry_extension_endpoint",
            { SecretExtensionEndpoint.Length: > 0 } => "secret_extension_endpoint",
            _ => null,
        };
        if (unsupported is not null)
        {
            throw Errors.Invalid($"\"{unsupported}\" is not supported; leave it empty");
        }
    }

    private static string ConfigFile(string path) =>
        Texts.Line("config_file", path, MaxPathLength).StartsWith('/') || path.Split('/').Contains("..")
            ? throw Errors.Invalid("\"config_file\" must be a path within the repository, from its top")
            : path;

    /// <summary>Validates a branch name by the rules of git's check-ref-format.</summary>
    private static string Branch(string name)
    {
        var isBad = Texts.Line("default_branch", name, MaxBranchLength) is "@" or "HEAD" or ['-', ..] or [.., '.']
            || name.Any(" ~^:?*[\\".Contains)
            || name.Contains("..")
            || name.Contains("@{")
            || name.Split('/').Any(part => part is [] or ['.', ..] or [.., '.', 'l', 'o', 'c', 'k']);
        return isBad
            ? throw Errors.Invalid($"\"default_branch\": {DiagnosticText.Quote(name)} cannot name a branch")
            : name;
    }

    private static long Timeout(long minutes) => minutes is >= 1 and <= MaxTimeoutMinutes
        ? minutes
        : throw Errors.Invalid($"\"timeout\" must be from 1 to {MaxTimeoutMinutes} minutes");

    private static string Events(IReadOnlyList<string> names) => string.Join(',', names.Distinct().Select(Event));

    /// <summary>Normalises the name, since Woodpecker and Crow name an edited pull request differently.</summary>
    private static string Event(string? name) => EventKinds.Parse(name ?? "")?.Name() ?? throw Errors.Invalid(
        $"\"cancel_previous_pipeline_events\": {DiagnosticText.Quote(name ?? "")} is not one of "
        + string.Join(", ", EventKinds.Names));

    private static SettingsFormat Format(string name) => name switch
    {
        "commas" => SettingsFormat.Commas,
        "json" => SettingsFormat.Json,
        _ => throw Errors.Invalid("\"plugin_settings\" must be commas or json"),
    };

    private static string Images(IReadOnlyList<string> images) => images.Count <= MaxTrustedPlugins
        ? string.Join(',', images.Select(Image).Distinct())
        : throw Errors.Invalid($"\"netrc_trusted\" has more than the limit of {MaxTrustedPlugins}");

    private static string Image(string? text)
    {
        var image = Texts.Line("netrc_trusted", text?.Trim() ?? "", MaxPathLength);
        return ImageName.Parse(image).IsGood(out _, out var problem)
            ? image
            : throw Errors.Invalid(
                $"\"netrc_trusted\": {DiagnosticText.Quote(image)} is not an image: {problem.Message}");
    }

    /// <summary>Validates a login, allowing the suffix of GitHub apps, as in <c>dependabot[bot]</c>.</summary>
    private static string Login(string? name) =>
        name?.EndsWith("[bot]", StringComparison.Ordinal) == true
            ? Names.Check(name[..^5]) + "[bot]"
            : Names.Check(name);

    private static string Logins(IReadOnlyList<string> logins) => logins.Count <= MaxAllowedUsers
        ? string.Join(',', logins.Select(Login).Distinct())
        : throw Errors.Invalid($"\"approval_allowed_users\" has more than the limit of {MaxAllowedUsers}");
}
