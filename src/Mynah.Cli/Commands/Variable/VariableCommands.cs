using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class VariableCommands
{
    private const string Kind = "variables";

    private static readonly Operand Name = new("NAME", "The variable's name");
    private static readonly Option<string> Named = Options.Text("--name", "NAME", "Same as the argument NAME");
    private static readonly Option<string> NewName = Options.Text("--new-name", "NAME", "Rename it");

    private static readonly Option<string> File = Options
        .Text("--file", "FILE", "A YAML list of secret_name, secret_var and when; - for stdin")
        .Alias("-f");

    private static readonly Option<string> From =
        Options.Text("--from", "SECRET[:KEY]", "In place of a file: the secret that it always reads");

    public static Layout<VariableInfo> Layout { get; } = new()
    {
        { "Name", variable => variable.Name },
        { "Owner", variable => Level.Place(variable.Level, variable.Owner, variable.Overridden) },
        { "Values", variable => string.Join("; ", variable.Values.Select(Describe)) },
    };

    public static void Build(Command variable, Level level)
    {
        Symbol[] one = [.. level.Inputs, Name, Named];
        Task<string> RouteAsync(Call call) => level.RouteAsync(call, Kind, call.Require(Name, Named));

        variable.Verb("list ls", "List variables", [.. level.Inputs, Level.Inherited], call =>
            level.ListAsync(call, Kind, Layout));
        variable.Verb("show", "Show a variable", one, async call =>
            await call.PrintAsync(call.GetAsync<VariableInfo>(await RouteAsync(call)), Layout));
        variable.Verb("add create", "Add a variable", [.. one, File, From], async call =>
        {
            var values = ValuesOf(call) ?? throw new InputException("give its values with --file or --from");
            var body = ApiClient.Json(new VariableInput(call.Require(Name, Named), values));
            await call.PrintAsync(call.PostAsync<VariableInfo>(await level.RouteAsync(call, Kind), body), Layout);
        });
        variable.Verb("update", "Rename a variable, or replace its values", [.. one, File, From, NewName], async call =>
        {
            var body = ApiClient.Json(new VariableInput(call[NewName], ValuesOf(call)));
            await call.PrintAsync(call.PatchAsync<VariableInfo>(await RouteAsync(call), body), Layout);
        });
        variable.Verb("remove rm delete", "Remove a variable", one, async call =>
            await call.DeleteAsync(await RouteAsync(call), $"the variable {call.Require(Name, Named)}"));
    }

    private static List<VariableValue>? ValuesOf(Call call) => (call[File], call[From]?.Split(':', 2)) switch
    {
        (null, null) => null,
        ({ } file, null) => AgolaFiles.ReadVariable(file),
        (null, { } from) => [new VariableValue(from[0], from.ElementAtOrDefault(1))],
        _ => throw new InputException("give only one of --file and --from"),
    };

    private static string Describe(RefPatterns patterns) =>
        string.Join(' ', (patterns.Include ?? []).Concat((patterns.Exclude ?? []).Select(pattern => "!" + pattern)));

    private static string Describe(VariableValue value)
    {
        (string Kind, RefPatterns? Patterns)[] filters =
            [("branch", value.When?.Branch), ("tag", value.When?.Tag), ("ref", value.When?.Ref)];
        var conditions = filters
            .Where(filter => filter.Patterns is not null)
            .Select(filter => $"{filter.Kind} {Describe(filter.Patterns!)}")
            .ToList();
        var source = $"{value.SecretName}:{value.SecretVar}".TrimEnd(':');
        return conditions.Count == 0 ? source : $"{source} if {string.Join(" or ", conditions)}";
    }
}
