using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>
/// The owner of secrets, variables, registries or members: the server, a group or a repository. Every level has the
/// same routes.
/// </summary>
/// <param name="Inputs">The arguments and options that identify the owner.</param>
/// <param name="FindAsync">Returns the owner's base route.</param>
internal sealed record Level(Symbol[] Inputs, Func<Call, Task<string>> FindAsync)
{
    private static readonly Option<string> Org =
        Options.Text("--org", "PATH", "An organisation or a group, by path or id").Alias("--organization", "--group");

    private static readonly Option<bool> Everywhere = Options.Flag("--global", "The whole server");

    public static Option<bool> Inherited { get; } = Options.Flag("--inherited", "Include inherited entries");

    public static Level Global { get; } = new([], _ => Task.FromResult("/api"));

    public static Level Repository { get; } = new([Operand.Repository], call => call.RepositoryRouteAsync(""));

    public static Level Group { get; } = new(
        [OrgCommands.Name, Org],
        async call => (await call.GroupAsync(call.Require(OrgCommands.Name, Org))).Route());

    public static Level Any { get; } = new([Operand.Repository, Org, Everywhere], ChooseAsync);

    public async Task<string> RouteAsync(Call call, string kind, string? name = null) =>
        $"{await FindAsync(call)}/{kind}{(name is null ? "" : "/" + Routes.Segment(name))}";

    public async Task ListAsync<T>(Call call, string kind, Layout<T> layout)
    {
        var route = (await RouteAsync(call, kind)).With(("inherited", call[Inherited] == true ? "true" : null));
        await call.PrintAsync(call.ListAsync<T>(route), layout);
    }

    public static string Place(SecretLevel level, string owner, bool isOverridden) =>
        (level == SecretLevel.Global ? "(global)" : owner) + (isOverridden ? " (overridden)" : "");

    private static async Task<string> ChooseAsync(Call call) =>
        (call[CommandBuilder.Repository] ?? call[Operand.Repository], call[Org], call[Everywhere] == true) switch
        {
            (_, null, false) => await Repository.FindAsync(call),
            (null, { } path, false) => (await call.GroupAsync(path)).Route(),
            (null, null, true) => await Global.FindAsync(call),
            _ => throw new InputException("give only one of a repository, --org and --global"),
        };
}
