using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Manages the members of a repository, an organisation or a group.</summary>
internal static class MemberCommands
{
    private static readonly Operand User = new("USER", "The user's login");
    private static readonly Option<string> Granted = Options.Text("--role", "read|write|admin", "Default: read");

    private static readonly Layout<MemberInfo> Layout = new()
    {
        { "User", member => member.Login },
        { "Role", member => member.Role },
        { "Inherited from", member => member.InheritedFrom },
    };

    public static void Build(Command member, Level level)
    {
        Task<string> RouteAsync(Call call) => level.RouteAsync(call, "members", call.Require(User));

        member.Verb("list ls", "List the members", level.Inputs, async call =>
            await call.PrintAsync(call.ListAsync<MemberInfo>(await level.RouteAsync(call, "members")), Layout));
        member.Verb("add update", "Give a user a role", [.. level.Inputs, User, Granted], async call =>
        {
            var role = call.Choice<Role>(Granted) ?? Role.Read;
            var done = $"{call.Require(User)} has the role {Cells.Name(role)}";
            await call.DoAsync(HttpMethod.Put, await RouteAsync(call), done, ApiClient.Json(new MemberRole(role)));
        });
        member.Verb("remove rm delete", "Take a user's role away", [.. level.Inputs, User], async call =>
            await call.DeleteAsync(await RouteAsync(call), $"the member {call.Require(User)}"));
    }
}
