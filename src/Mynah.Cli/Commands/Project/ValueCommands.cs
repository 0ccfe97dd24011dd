using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>The <c>secret</c> and <c>variable</c> commands of Agola's projects and project groups.</summary>
internal static class ValueCommands
{
    private static readonly Option<string> Name = Options.Text("--name", "NAME", "Its name").Alias("-n");
    private static readonly Option<string> NewName = Options.Text("--new-name", "NAME", "Rename it");
    private static readonly Option<string> File =
        Options.Text("--file", "FILE", "Its content; - for stdin").Alias("-f");

    public static void Build(Command owner, Level level)
    {
        var secret = owner.Group("secret", "Manage its secrets, each a YAML or JSON map");
        Build(secret, level, SecretCommands.Layout, (name, file) =>
            ApiClient.Json(new SecretInput { Name = name, Data = AgolaFiles.ReadSecret(file) }));

        var variable = owner.Group("variable", "Manage its variables, each a YAML list");
        Build(variable, level, VariableCommands.Layout, (name, file) =>
            ApiClient.Json(new VariableInput(name, AgolaFiles.ReadVariable(file))));
    }

    private static void Build<T>(Command noun, Level level, Layout<T> layout, Func<string?, string, HttpContent> read)
    {
        var kind = noun.Name + "s";
        Symbol[] one = [.. level.Inputs, Name];
        Task<string> RouteAsync(Call call) => level.RouteAsync(call, kind, call.Require(Name));

        noun.Verb("create", $"Create a {noun.Name}", [.. one, File], async call =>
        {
            var body = read(call.Require(Name), call.Require(File));
            await call.PrintAsync(call.PostAsync<T>(await level.RouteAsync(call, kind), body), layout);
        });
        noun.Verb("update", $"Replace a {noun.Name}'s content", [.. one, File, NewName], async call =>
        {
            var body = read(call[NewName], call.Require(File));
            await call.PrintAsync(call.PatchAsync<T>(await RouteAsync(call), body), layout);
        });
        noun.Verb("delete", $"Delete a {noun.Name}", one, async call =>
            await call.DeleteAsync(await RouteAsync(call), $"the {noun.Name} {call.Require(Name)}"));
        noun.Verb("list", $"Print its own {kind}, and then all that are in effect, as JSON", level.Inputs, async call =>
        {
            var route = await level.RouteAsync(call, kind);
            Printer.Json(await call.ListAsync<T>(route).ToListAsync(call.Cancel));
            var all = call.ListAsync<T>(route + "?inherited=true");
            Printer.Json(await all.Where(IsInEffect).ToListAsync(call.Cancel));
        });
    }

    private static bool IsInEffect<T>(T entry) =>
        entry is not (SecretInfo { Overridden: true } or VariableInfo { Overridden: true });
}
