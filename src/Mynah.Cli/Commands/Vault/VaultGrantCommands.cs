using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Manages the vault paths that a repository, a group or the whole server may read.</summary>
internal static class VaultGrantCommands
{
    private static readonly Operand Path = new("PATH", "The path below the mount; * for all of it");
    private static readonly Option<string> Repository = Options.Text("--repo", "REPO", "For this repository");
    private static readonly Option<string> Org = Options.Text("--org", "PATH", "For this organisation or group");
    private static readonly Option<bool> Global = Options.Flag("--global", "For every repository");

    private static readonly Option<string[]> Events =
        Options.List("--event", "EVENT", "An event that may read it. Default: all but pull requests");

    private static readonly Option<string[]> Images =
        Options.List("--image", "IMAGE", "A plugin that may read it. Default: every step");

    private static readonly Layout<VaultGrant> Layout = new()
    {
        { "Path", grant => grant.Path },
        { "For", grant => grant.Owner ?? "every repository" },
        { "Events", grant => grant.Events },
        { "Images", grant => grant.Images },
    };

    public static void Build(Command grant)
    {
        Symbol[] one = [VaultCommands.Name, Path, Repository, Org, Global];
        grant.Verb("list ls", "List an integration's grants", [VaultCommands.Name], async call =>
            call.Print(await GrantsAsync(call), Layout));
        grant.Verb("add update", "Grant a path, or replace its grant's filters", [.. one, Events, Images], async call =>
        {
            var wanted = await ReadAsync(call) with { Events = call[Events], Images = call[Images] };
            await SaveAsync(call, [.. (await GrantsAsync(call)).Where(other => !AreSame(wanted, other)), wanted]);
        });
        grant.Verb("remove rm delete", "Take a grant away", one, async call =>
        {
            var (unwanted, grants) = (await ReadAsync(call), await GrantsAsync(call));
            if (grants.RemoveAll(other => AreSame(unwanted, other)) == 0)
            {
                throw new IOException($"there is no such grant of \"{unwanted.Path}\"");
            }

            await SaveAsync(call, grants);
        });
    }

    private static bool AreSame(VaultGrant one, VaultGrant other) =>
        (one.GroupId, one.RepoId, one.Path) == (other.GroupId, other.RepoId, other.Path);

    private static async Task<VaultGrant> ReadAsync(Call call)
    {
        var grant = new VaultGrant { Path = call.Require(Path) };
        return (call[Repository], call[Org], call[Global] == true) switch
        {
            ({ } name, null, false) => grant with { RepoId = (await call.RepositoryAsync(name)).Id },
            (null, { } path, false) => grant with { GroupId = (await call.GroupAsync(path)).Id },
            (null, null, true) => grant with { Global = true },
            _ => throw new InputException("give exactly one of --repo, --org and --global"),
        };
    }

    private static async Task<List<VaultGrant>> GrantsAsync(Call call) =>
        [.. (await call.GetAsync<IntegrationInfo>(VaultCommands.RouteOf(call))).Grants];

    private static async Task SaveAsync(Call call, List<VaultGrant> grants)
    {
        var body = ApiClient.Json(new IntegrationInput { Grants = grants });
        call.Print([.. (await call.PatchAsync<IntegrationInfo>(VaultCommands.RouteOf(call), body)).Grants], Layout);
    }
}
