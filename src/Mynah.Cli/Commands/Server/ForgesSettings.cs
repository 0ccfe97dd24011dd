using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Pipelines.Diagnostics;
using Mynah.Protocol.Api;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Commands;

/// <summary>The options that connect forges and control who may sign in through them.</summary>
internal sealed class ForgesSettings(Command command)
{
    private static readonly ForgeOptions Defaults = new();

    private readonly SingleForge[] _forges =
    [
        new(command, ForgeType.Github, "GitHub"),
        new(command, ForgeType.Gitea, "Gitea"),
        new(command, ForgeType.Forgejo, "Forgejo"),
        new(command, ForgeType.Gitlab, "GitLab"),
    ];

    private readonly Setting<bool> _publicOnly = new Setting<bool>("github-public-only", Values.Flag)
        .AddFlagTo(command, "Ask GitHub for no access to private repositories");

    private readonly Setting<bool> _mergeRef = new Setting<bool>("github-merge-ref", Values.Flag)
        .AddFlagTo(command, "Build GitHub's pull requests merged with their target. WOODPECKER_GITHUB implies it");

    private readonly Setting<bool> _open = new Setting<bool>("open", Values.Flag)
        .AddFlagTo(command, "Create a user for anyone who signs in with a forge");

    private readonly Setting<string[]> _admins = new Setting<string[]>("admin", Names)
        .AddTo(command, "LIST", "The forge's logins that are administrators here");

    private readonly Setting<string[]> _orgs = new Setting<string[]>("orgs", Names)
        .AddTo(command, "LIST", "Let only members of these organisations sign in with a forge");

    private readonly Setting<string[]> _owners = new Setting<string[]>("repo-owners", Names)
        .AddTo(command, "LIST", "Allow only these owners' forge repositories to be enabled");

    private readonly Setting<Uri> _hookHost =
        new Setting<Uri>("webhook-host", Values.Url) { LegacyName = "EXPERT_WEBHOOK_HOST" }
            .AddTo(command, "URL", "The URL that forges send webhooks to. Default: --host");

    private readonly Setting<string> _context = new Setting<string>("status-context", Values.Text)
        .AddTo(command, "TEXT", "The prefix of commit status names. Default: ci/mynah");

    private readonly Setting<string> _format = new Setting<string>("status-context-format", Format)
        .AddTo(command, "TEXT", "The template for commit status names");

    private readonly Setting<TimeSpan> _sync = new Setting<TimeSpan>("forge-sync-interval", Values.Seconds)
        .AddTo(command, "TIME", "How often users' permissions are read from their forge. Default: 10m");

    private readonly Setting<ApprovalMode> _approval = new Setting<ApprovalMode>(
            "default-approval-mode",
            Values.OneOf([.. Enum.GetValues<ApprovalMode>().Select(mode => (LowerCaseNames.Of($"{mode}"), mode))]))
        .AddTo(command, "MODE", "What waits for approval in a forge's new repository. Default: forks");

    private readonly Setting<bool> _pulls = new Setting<bool>("default-allow-pull-requests", Values.Flag)
        .AddFlagTo(command, "Build the pull requests of a forge's new repository. Default: true");

    public ForgeOptions Read(ParseResult given)
    {
        var on = _forges.Where(forge => forge.Switch.Or(given, false)).ToList();

        bool IsFromWoodpecker(SingleForge forge) =>
            forge.Switch.SourceIn(given)!.StartsWith("WOODPECKER_", StringComparison.Ordinal);

        // Teams that migrate from Woodpecker have "ci/woodpecker" in their branch protection, and expect its defaults.
        var fromWoodpecker = on.Exists(IsFromWoodpecker);
        var publicOnly = _publicOnly.Or(given, false);
        bool? mergeRef = _mergeRef.IsSet(given, out var merges) ? merges : null;
        return new ForgeOptions
        {
            Configured = on.ConvertAll(forge => forge.Read(given, isAlone: on.Count == 1) with
            {
                AdditionalOptions = new ForgeExtras(publicOnly, mergeRef ?? IsFromWoodpecker(forge)),
            }),
            IsOpen = _open.Or(given, false),
            Admins = _admins.Or(given, []),
            Orgs = _orgs.Or(given, []),
            RepositoryOwners = _owners.Or(given, []),
            HookUrl = _hookHost.OrNull(given),
            StatusContext = new StatusContext(
                _context.Or(given, fromWoodpecker ? "ci/woodpecker" : Defaults.StatusContext.Prefix),
                _format.Or(given, Defaults.StatusContext.Format)),
            SyncInterval = _sync.Or(given, Defaults.SyncInterval),
            DefaultApproval = _approval.Or(given, Defaults.DefaultApproval),
            AllowsPullRequests = _pulls.Or(given, Defaults.AllowsPullRequests),
        };
    }

    private static Parsed<string[]> Names(string text) => text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);

    private static Parsed<string> Format(string text) => StatusContext.IsFormat(text)
        ? text
        : new Problem(
            "it may hold {{ .context }}, {{ .event }}, {{ .workflow }}, {{ .owner }}, {{ .repo }}, {{ .axis_id }} and "
            + "{{if not (eq .axis_id 0)}}…{{end}}, and no other part of a template");

    private sealed class SingleForge(Command command, ForgeType type, string title)
    {
        private readonly string _name = title.ToLowerInvariant();

        public Setting<bool> Switch { get; } = new Setting<bool>(title.ToLowerInvariant(), Values.Flag)
            .AddFlagTo(command, $"Connect {title}. Its OAuth secret goes in MYNAH_{title.ToUpperInvariant()}_SECRET");

        private readonly Setting<Uri> _url = new Setting<Uri>($"{title.ToLowerInvariant()}-url", Address)
            .AddTo(command, "URL", "Its address" + type switch
            {
                ForgeType.Github => ". Default: https://github.com",
                ForgeType.Gitlab => ". Default: https://gitlab.com",
                _ => "",
            });

        private readonly Setting<string> _client =
            new Setting<string>($"{title.ToLowerInvariant()}-client", Values.Text)
                .AddTo(command, "ID", "The id of its OAuth application");

        /// <param name="given">The command line.</param>
        /// <param name="isAlone">
        /// Whether this is the only forge. Only then do generic variables such as MYNAH_FORGE_URL apply.
        /// </param>
        public ForgeSettings Read(ParseResult given, bool isAlone)
        {
            T? Common<T>(string part, Func<string, Parsed<T>> parse)
                where T : notnull => isAlone ? new Setting<T>($"forge-{part}", parse).OrNull(given) : default;

            T? Either<T>(string part, Func<string, Parsed<T>> parse)
                where T : notnull =>
                new Setting<T>($"{_name}-{part}", parse).IsSet(given, out var value) ? value : Common(part, parse);

            InputException Missing(string part) =>
                new($"{Switch.SourceIn(given)}: {title} also needs MYNAH_{_name.ToUpperInvariant()}_{part}");

            var url = _url.OrNull(given) ?? Common("url", Address);
            var oauthHost = Either("oauth-host", Address)
                ?? (isAlone ? new Setting<Uri>("expert-forge-oauth-host", Address).OrNull(given) : null);
            return new ForgeSettings
            {
                Type = type,
                Url = url?.AbsoluteUri ?? (type is ForgeType.Github or ForgeType.Gitlab ? null : throw Missing("URL")),
                OauthHost = oauthHost?.AbsoluteUri,
                Client = _client.OrNull(given) ?? Common("client", Values.Text) ?? throw Missing("CLIENT"),
                OauthClientSecret = Either("secret", Values.Text) ?? throw Missing("SECRET"),
                SkipVerify = Either("skip-verify", Values.Flag),
                CaCertificate = Either("ca-certificate", Values.Text),
            };
        }

        /// <summary>A host without a scheme means HTTPS, because tokens are sent to it.</summary>
        private static Parsed<Uri> Address(string text) => Values.Url(text.Contains("://") ? text : $"https://{text}");
    }
}
