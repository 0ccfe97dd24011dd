using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class RepositoryCommands
{
    private static readonly Operand NewName = new("NAME", "Its OWNER/NAME");
    private static readonly Option<bool> All = Options.Flag("--all", "Include disabled repositories");
    private static readonly Option<string> Config = Options.Text("--config", "PATH", "The config's file, or folder/");
    private static readonly Option<string> Branch = Options.Text("--default-branch", "NAME", "The default branch");
    private static readonly Option<bool> AllowPr = Options.Flag("--allow-pr", "Whether pull requests run");
    private static readonly Option<bool> AllowDeploy = Options.Flag("--allow-deploy", "Whether it may be deployed");
    private static readonly Option<bool> Forks = Options.Flag("--secrets-for-forks", "Whether forks get its secrets");
    private static readonly Option<bool> Trusted = Options.Flag("--trusted", "Set all three --trusted-* flags");
    private static readonly Option<bool> Network = Options.Flag("--trusted-network", "Allow network settings");
    private static readonly Option<bool> Volumes = Options.Flag("--trusted-volumes", "Allow host volumes");
    private static readonly Option<bool> Security = Options.Flag("--trusted-security", "Allow privileged containers");

    private static readonly Option<string> Mirror =
        Options.Text("--url", "URL", "A git URL to mirror. Default: host it");

    private static readonly Option<string> Org =
        Options.Text("--org", "PATH", "Only those in this organisation or group");

    private static readonly Option<string> Timeout =
        Options.Text("--timeout", "TIME", "For each workflow, such as 90m");

    private static readonly Option<string> Lists =
        Options.Text("--plugin-settings", "commas|json", "How plugins get lists");

    private static readonly Option<string> Approval =
        Options.Text("--require-approval", "none|forks|pull_requests|all_events", "Which pipelines from a forge wait");

    private static readonly Option<string[]> Cancelling =
        Options.List("--cancel-previous", "EVENT", "An event whose pipelines cancel earlier ones; empty for none");

    private static readonly Option<string[]> NetrcTrusted =
        Options.List("--netrc-trusted", "IMAGE", "A plugin that gets its git credentials; empty for none");

    public static Layout<RepositoryInfo> Layout { get; } = new()
    {
        { "Id", repository => repository.Id },
        { "Name", repository => repository.FullName },
        { "Visibility", repository => repository.Visibility },
        { "Source", repository => repository.Source },
        { "Active", repository => repository.Active },
        { "Last pipeline", repository => repository.LastPipeline?.Status },
        { "Clone URL", repository => repository.CloneUrl, true },
        { "Default branch", repository => repository.DefaultBranch, true },
        { "Config", repository => repository.ConfigFile, true },
        { "Timeout", repository => $"{repository.Timeout}m", true },
        { "Trusted for", repository => TrustOf(repository.Trusted), true },
        { "Trusted clone plugins", repository => repository.NetrcTrusted, true },
        { "Pull requests", repository => repository.AllowPr, true },
        { "Deployments", repository => repository.AllowDeploy, true },
        { "Secrets for forks", repository => repository.SecretsForForks, true },
        { "Approval", repository => repository.RequireApproval, true },
        { "Cancels previous", repository => repository.CancelPreviousPipelineEvents, true },
        { "Plugin settings", repository => repository.PluginSettings, true },
    };

    public static void Build(Command repo)
    {
        Symbol[] settings =
        [
            Operand.Repository, OrgCommands.Visible, Timeout, Config, Branch, AllowPr, AllowDeploy, Forks, Approval,
            Cancelling, Lists, Trusted, Network, Volumes, Security, NetrcTrusted,
        ];
        var named = new Operand("REPO", "Its OWNER/NAME or id");
        repo.Verb("list ls", "List the repositories that you may see", [Org, All], ListAsync);
        repo.Verb("show", "Show a repository and its settings", [Operand.Repository], call =>
            call.PrintAsync(call.RepositoryAsync(), Layout));
        repo.Verb("add create", "Add a repository", [NewName, Mirror, OrgCommands.Visible], call =>
        {
            var visibility = call.Choice<Visibility>(OrgCommands.Visible);
            var asked = new NewRepository(call.Require(NewName), visibility, call[Mirror]);
            return call.PrintAsync(call.PostAsync<RepositoryInfo>("/api/repos", ApiClient.Json(asked)), Layout);
        });
        repo.Verb("update", "Update settings; clear a flag with =false", settings, async call =>
        {
            var body = ApiClient.Json(Read(call));
            await call.PrintAsync(call.PatchAsync<RepositoryInfo>(await call.RepositoryRouteAsync(""), body), Layout);
        });
        repo.Verb("move", "Rename a repository, or move it to another group", [named, NewName], async call =>
        {
            var (target, repository) = (call.Require(NewName), await call.RepositoryAsync(call.Require(named)));
            await call.PrintAsync(MoveAsync(call, repository, target), Layout);
        });
        repo.Verb("disable rm", "Disable a repository, and keep its data", [Operand.Repository], async call =>
        {
            var repository = await call.RepositoryAsync();
            await call.DoAsync(HttpMethod.Delete, repository.Route(), $"switched {repository.FullName} off");
        });
        repo.Verb("enable", "Enable a disabled or new forge repository", [Operand.Repository], async call =>
        {
            var wanted = await FindToEnableAsync(call);
            var route = "/api/repos".With(("forge_id", $"{wanted.ForgeId}"), ("forge_remote_id", wanted.ForgeRemoteId));
            await call.PrintAsync(call.PostAsync<RepositoryInfo>(route), Layout);
        });

        // The repository must be named explicitly, because it may hold the only copy of the code.
        repo.Verb("delete", "Delete a repository with its commits, pipelines and secrets", [named], call =>
            DeleteAsync(call, call.Require(named)));
        MirrorCommands.Build(repo.Group("mirror", "Manage where it is mirrored from"));
        MemberCommands.Build(repo.Group("member", "Manage its members"), Level.Repository);
        SecretCommands.Build(repo.Group("secret", "Manage its secrets"), Level.Repository);
        RegistryCommands.Build(repo.Group("registry", "Manage its registries"), Level.Repository);
        CronCommands.Build(repo.Group("cron", "Manage its cron jobs"));
    }

    public static async Task<RepositoryInfo> MoveAsync(Call call, RepositoryInfo repository, string fullName)
    {
        var route = $"{repository.Route()}/move".With(("to", fullName));
        await call.Api.SendAsync(HttpMethod.Post, route, null, call.Cancel);
        return await call.RepositoryAsync($"{repository.Id}");
    }

    public static async Task DeleteAsync(Call call, string name)
    {
        var repository = await call.RepositoryAsync(name);
        await call.DeleteAsync(repository.Route() + "?remove=true", repository.FullName);
    }

    private static async Task ListAsync(Call call)
    {
        var prefix = call[Org] is { } path ? (await call.GroupAsync(path)).Path + "/" : "";
        var all = call.ListAsync<RepositoryInfo>("/api/user/repos".With(("all", call[All] == true ? "true" : null)));
        await call.PrintAsync(all.Where(found => found.FullName.StartsWith(prefix, StringComparison.Ordinal)), Layout);
    }

    /// <summary>
    /// Also searches the forge, because the server does not store a repository that was never enabled.
    /// </summary>
    private static async Task<RepositoryInfo> FindToEnableAsync(Call call)
    {
        var name = call[Operand.Repository] ?? "";
        var route = "/api/user/repos".With(("all", "true"), ("name", name));
        var named = name.Contains('/') ? await call.GetAsync<List<RepositoryInfo>>(route) : [];
        return named.Find(found => !found.Active && found.FullName.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? await call.RepositoryAsync();
    }

    private static RepositoryPatch Read(Call call)
    {
        var all = call[Trusted];
        var trust = new TrustPatch(call[Network] ?? all, call[Volumes] ?? all, call[Security] ?? all);
        return new RepositoryPatch
        {
            Visibility = call.Choice<Visibility>(OrgCommands.Visible),
            Timeout = call.Duration(Timeout) is { } time ? (long)Math.Ceiling(time.TotalMinutes) : null,
            ConfigFile = call[Config],
            DefaultBranch = call[Branch],
            AllowPr = call[AllowPr],
            AllowDeploy = call[AllowDeploy],
            SecretsForForks = call[Forks],
            RequireApproval = call.Choice<ApprovalMode>(Approval),
            CancelPreviousPipelineEvents = call[Cancelling],
            PluginSettings = call[Lists],
            NetrcTrusted = call[NetrcTrusted],
            Trusted = trust == new TrustPatch() ? null : trust,
        };
    }

    private static IEnumerable<string> TrustOf(TrustFlags trust) =>
        new[] { (trust.Network, "network"), (trust.Volumes, "volumes"), (trust.Security, "security") }
            .Where(flag => flag.Item1)
            .Select(flag => flag.Item2);
}
