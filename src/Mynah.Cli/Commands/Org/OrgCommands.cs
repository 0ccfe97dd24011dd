using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class OrgCommands
{
    public static Operand Name { get; } = new("ORG", "The organisation's name or id, or the path of a group in it");

    public static Option<string> Visible { get; } =
        Options.Text("--visibility", "public|internal|private", "Who else may read: everyone, users, or nobody");

    public static Layout<GroupInfo> Layout { get; } = new()
    {
        { "Id", group => group.Id },
        { "Path", group => group.Path },
        { "Kind", group => group.ParentId is not null ? "group" : group.IsUser ? "user" : "organisation" },
        { "Visibility", group => group.Visibility },
    };

    public static void Build(Command org)
    {
        var newName = Options.Text("--new-name", "NAME", "Rename it");
        org.Verb("list ls", "List the organisations, or the groups in one", [Name], async call =>
        {
            var route = call[Name] is { } path ? (await call.GroupAsync(path)).Route() + "/groups" : "/api/groups";
            await call.PrintAsync(call.ListAsync<GroupInfo>(route), Layout);
        });
        org.Verb("show", "Show an organisation", [Name], call =>
            call.PrintAsync(call.GroupAsync(call.Require(Name)), Layout));
        org.Verb("add create", "Add an organisation, or with ORG/NAME a group", [Name, Visible], AddAsync);
        org.Verb("update", "Rename an organisation, or change who sees it", [Name, newName, Visible], async call =>
        {
            var body = ApiClient.Json(new GroupPatch(call[newName], null, call.Choice<Visibility>(Visible)));
            var group = await call.GroupAsync(call.Require(Name));
            await call.PrintAsync(call.PatchAsync<GroupInfo>(group.Route(), body), Layout);
        });
        org.Verb("remove rm delete", "Remove an organisation that holds nothing", [Name], call =>
            RemoveAsync(call, call.Require(Name)));
        MemberCommands.Build(org.Group("member", "Manage its members"), Level.Group with { Inputs = [Name] });
        SecretCommands.Build(org.Group("secret", "Manage its secrets"), Level.Group);
        RegistryCommands.Build(org.Group("registry", "Manage its registries"), Level.Group);
    }

    public static async Task RemoveAsync(Call call, string path)
    {
        var group = await call.GroupAsync(path);
        await call.DeleteAsync(group.Route(), group.Path);
    }

    private static async Task AddAsync(Call call)
    {
        var (path, visibility) = (call.Require(Name), call.Choice<Visibility>(Visible));
        var id = path.Contains('/')
            ? (await call.PostAsync<GroupInfo>("/api/groups", ApiClient.Json(new NewGroup(path, visibility)))).Id
            : (await call.PostAsync<OrgInfo>("/api/orgs", ApiClient.Json(new NewOrg(path, visibility)))).Id;
        await call.PrintAsync(call.GroupAsync($"{id}"), Layout);
    }
}
