using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class RegistryCommands
{
    private const string Kind = "registries";

    private static readonly Operand Host = new("HOST", "The registry's host, such as docker.io");
    private static readonly Option<string> Named = Options.Text("--hostname", "HOST", "Same as the argument HOST");
    private static readonly Option<string> User = Options.Text("--username", "NAME", "The user's name there");

    private static readonly Option<string> Password =
        Options.Text("--password", "TEXT|@FILE|-", "The password, a file that holds it, or - for stdin");

    private static readonly Layout<RegistryInfo> Layout = new()
    {
        { "Host", registry => registry.Address },
        { "Owner", registry => Level.Place(registry.Level, registry.Owner, registry.Overridden) },
        { "User", registry => registry.Username },
    };

    public static void Build(Command registry, Level level)
    {
        Symbol[] one = [.. level.Inputs, Host, Named];
        Symbol[] settings = [.. one, User, Password];
        Task<string> RouteAsync(Call call) => level.RouteAsync(call, Kind, call.Require(Host, Named));

        registry.Verb("list ls", "List registries, without passwords", [.. level.Inputs, Level.Inherited], call =>
            level.ListAsync(call, Kind, Layout));
        registry.Verb("show", "Show a registry, without its password", one, async call =>
            await call.PrintAsync(call.GetAsync<RegistryInfo>(await RouteAsync(call)), Layout));
        registry.Verb("add create", "Add credentials; the password may come on stdin", settings, async call =>
        {
            var route = await level.RouteAsync(call, Kind);
            var body = ApiClient.Json(new RegistryInput
            {
                Address = call.Require(Host, Named),
                Username = call.Require(User),
                Password = await PasswordAsync(call) ?? await HiddenInput.ReadAsync("Password", call.Cancel),
            });
            await call.PrintAsync(call.PostAsync<RegistryInfo>(route, body), Layout);
        });
        registry.Verb("update", "Change the user or the password", settings, async call =>
        {
            var route = await RouteAsync(call);
            var password = await PasswordAsync(call);
            var body = ApiClient.Json(new RegistryInput { Username = call[User], Password = password });
            await call.PrintAsync(call.PatchAsync<RegistryInfo>(route, body), Layout);
        });
        registry.Verb("remove rm delete", "Remove credentials", one, async call =>
            await call.DeleteAsync(await RouteAsync(call), $"the credentials for {call.Require(Host, Named)}"));
    }

    /// <summary>Removes the trailing newline that a password file may have.</summary>
    private static async Task<string?> PasswordAsync(Call call) =>
        (await HiddenInput.OfAsync(call, Password, "Password"))?.TrimEnd('\r', '\n');
}
