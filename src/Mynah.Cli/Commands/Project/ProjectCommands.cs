using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Agola's project commands. A project maps to a repository, and a project group to a group.</summary>
internal static class ProjectCommands
{
    private static readonly Option<string> Name = Options.Text("--name", "NAME", "Its name").Alias("-n");
    private static readonly Option<string> Ref = Options.Text("--ref", "PATH", "Its path or id");

    private static readonly Option<string> Parent =
        Options.Text("--parent", "GROUP", "The group above, such as org/acme");

    private static readonly Option<string> RepoPath =
        Options.Text("--repo-path", "PATH", "Its path at the remote source");

    private static readonly Option<string> Source =
        Options.Text("--remote-source", "URL", "The git host to mirror it from. Default: host it on the server");

    private static readonly Option<bool> Forks =
        Options.Flag("--pass-vars-to-forked-pr", "Whether pull requests from forks get its variables and secrets");

    public static Option<string> Project { get; } = Options.Text("--project", "PATH", "The project's path or id");

    /// <summary>
    /// Removes Agola's <c>org/</c> or <c>user/</c> prefix. In Mynah, organisations and users share one namespace.
    /// </summary>
    public static string PathOf(string reference) =>
        reference.Trim('/').Split('/', 2) is ["org" or "user", var rest] ? rest : reference.Trim('/');

    public static Task<RepositoryInfo> ProjectAsync(Call call) => call.RepositoryAsync(PathOf(call.Require(Project)));

    public static void BuildProject(Command project)
    {
        Symbol[] settings = [Name, Parent, OrgCommands.Visible, Forks];
        project.Verb("create", "Create a project", [.. settings, RepoPath, Source], CreateProjectAsync);
        project.Verb("update", "Change, rename or move a project", [Ref, .. settings], UpdateProjectAsync);
        project.Verb("delete", "Delete a project, with all that it holds", [Ref], call =>
            RepositoryCommands.DeleteAsync(call, PathOf(call.Require(Ref))));
        project.Verb("list", "List the projects in a group", [Parent], async call =>
        {
            var route = (await call.GroupAsync(PathOf(call.Require(Parent)))).Route() + "/repos";
            await call.PrintAsync(call.ListAsync<RepositoryInfo>(route), RepositoryCommands.Layout);
        });
        ValueCommands.Build(project, new Level([Project], async call => (await ProjectAsync(call)).Route()));
    }

    public static void BuildGroup(Command group)
    {
        var visible = OrgCommands.Visible;
        var owner = Options.Text("--projectgroup", "PATH", "The group's path or id");
        group.Verb("create", "Create a group", [Name, Parent, visible], async call =>
        {
            var path = $"{await ParentAsync(call)}/{call.Require(Name)}";
            var asked = new NewGroup(path, call.Choice<Visibility>(visible));
            await call.PrintAsync(call.PostAsync<GroupInfo>("/api/groups", ApiClient.Json(asked)), OrgCommands.Layout);
        });
        group.Verb("update", "Change, rename or move a group", [Ref, Name, Parent, visible], async call =>
        {
            var route = (await call.GroupAsync(PathOf(call.Require(Ref)))).Route();
            var parent = call[Parent] is null ? null : await ParentAsync(call);
            var body = ApiClient.Json(new GroupPatch(call[Name], parent, call.Choice<Visibility>(visible)));
            await call.PrintAsync(call.PatchAsync<GroupInfo>(route, body), OrgCommands.Layout);
        });
        group.Verb("delete", "Delete a group", [Ref], call => OrgCommands.RemoveAsync(call, PathOf(call.Require(Ref))));
        ValueCommands.Build(
            group,
            new Level([owner], async call => (await call.GroupAsync(PathOf(call.Require(owner)))).Route()));
    }

    private static async Task<string> ParentAsync(Call call) =>
        (await call.GroupAsync(PathOf(call.Require(Parent)))).Path;

    private static async Task CreateProjectAsync(Call call)
    {
        var url = (call[Source], call[RepoPath]) switch
        {
            (null, null) => null,
            ({ } site, { } path) when site.Contains("://", StringComparison.Ordinal) =>
                $"{site.TrimEnd('/')}/{path.Trim('/')}.git",
            _ => throw new InputException(
                "give --remote-source as a git host's address, such as https://github.com, along with --repo-path; "
                + "or leave both out to host the repository on the server"),
        };
        var visibility = call.Choice<Visibility>(OrgCommands.Visible) ?? Visibility.Public;
        var asked = new NewRepository($"{await ParentAsync(call)}/{call.Require(Name)}", visibility, url);
        var project = await call.PostAsync<RepositoryInfo>("/api/repos", ApiClient.Json(asked));
        await ChangeAsync(call, project, new RepositoryPatch { SecretsForForks = call[Forks] });
    }

    private static async Task UpdateProjectAsync(Call call)
    {
        var patch = new RepositoryPatch
        {
            Visibility = call.Choice<Visibility>(OrgCommands.Visible),
            SecretsForForks = call[Forks],
        };
        var project = await call.RepositoryAsync(PathOf(call.Require(Ref)));
        var owner = call[Parent] is null ? project.Owner : await ParentAsync(call);
        var fullName = $"{owner}/{call[Name] ?? project.Name}";
        if (fullName != project.FullName)
        {
            project = await RepositoryCommands.MoveAsync(call, project, fullName);
        }

        await ChangeAsync(call, project, patch);
    }

    private static Task ChangeAsync(Call call, RepositoryInfo project, RepositoryPatch patch) => call.PrintAsync(
        patch == new RepositoryPatch()
            ? Task.FromResult(project)
            : call.PatchAsync<RepositoryInfo>(project.Route(), ApiClient.Json(patch)),
        RepositoryCommands.Layout);
}
