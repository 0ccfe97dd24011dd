using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class SecretCommands
{
    private const string Kind = "secrets";

    // Woodpecker's default. Pull requests get a secret only if the user opts in.
    private static readonly string[] DefaultEvents = ["push", "tag", "release", "deployment"];

    private static readonly Operand Name = new("NAME", "The secret's name");
    private static readonly Option<string> Named = Options.Text("--name", "NAME", "Same as the argument NAME");
    private static readonly Option<string> NewName = Options.Text("--new-name", "NAME", "Rename it");
    private static readonly Option<string> Note = Options.Text("--note", "TEXT", "What it is for");

    private static readonly Option<string> Value =
        Options.Text("--value", "TEXT|@FILE|-", "Its value, a file that holds it, or - for stdin");

    private static readonly Option<string> Keys =
        Options.Text("--keys-file", "FILE", "Several values, as a YAML or JSON map or as K=V lines; - for stdin");

    private static readonly Option<string> SetKeys =
        Options.Text("--set-keys", "FILE", "Like --keys-file, but the secret's other keys stay");

    private static readonly Option<string[]> RemoveKeys = Options.List("--remove-key", "KEY", "A key to remove");

    private static readonly Option<string> Vault =
        Options.Text("--vault", "INTEGRATION:PATH[#KEY]", "The place in Vault or OpenBao that holds it");

    private static readonly Option<string[]> Events =
        Options.List("--event", "EVENT", $"An event that may have it. Default: {string.Join(", ", DefaultEvents)}");

    private static readonly Option<string[]> Images =
        Options.List("--image", "IMAGE", "A plugin that may have it. Default, or empty: every step");

    public static Layout<SecretInfo> Layout { get; } = new()
    {
        { "Name", secret => secret.Name },
        { "Owner", secret => Level.Place(secret.Level, secret.Owner, secret.Overridden) },
        { "Events", secret => secret.Events },
        { "Images", secret => secret.Images },
        { "Keys", secret => secret.Keys },
        { "Vault", secret => Describe(secret.Vault), true },
        { "Note", secret => secret.Note },
    };

    public static void Build(Command secret, Level level)
    {
        Symbol[] one = [.. level.Inputs, Name, Named];
        Symbol[] settings = [.. one, Value, Keys, Vault, Events, Images, Note];
        Symbol[] changes = [.. settings, NewName, SetKeys, RemoveKeys];
        Task<string> RouteAsync(Call call) => level.RouteAsync(call, Kind, call.Require(Name, Named));

        secret.Verb("list ls", "List secrets, without their values", [.. level.Inputs, Level.Inherited], call =>
            level.ListAsync(call, Kind, Layout));
        secret.Verb("show", "Show a secret, without its value", one, async call =>
            await call.PrintAsync(call.GetAsync<SecretInfo>(await RouteAsync(call)), Layout));
        secret.Verb("add create", "Add a secret. With no value given, it is read from stdin", settings, async call =>
        {
            var (name, route) = (call.Require(Name, Named), await level.RouteAsync(call, Kind));
            await call.PrintAsync(call.PostAsync<SecretInfo>(route, await ReadAsync(call, name, isNew: true)), Layout);
        });
        secret.Verb("update", "Update a secret", changes, async call =>
        {
            var route = await RouteAsync(call);
            var change = await ReadAsync(call, call[NewName], isNew: false);
            await call.PrintAsync(call.PatchAsync<SecretInfo>(route, change), Layout);
        });
        secret.Verb("remove rm delete", "Remove a secret", one, async call =>
            await call.DeleteAsync(await RouteAsync(call), $"the secret {call.Require(Name, Named)}"));
    }

    private static async Task<HttpContent> ReadAsync(Call call, string? name, bool isNew)
    {
        var sources = new[] { Value, Keys, Vault }.Count(option => call[option] is not null);
        if (sources > 1)
        {
            throw new InputException("give only one of --value, --keys-file and --vault");
        }

        return ApiClient.Json(new SecretInput
        {
            Name = name,
            Value = isNew && sources == 0
                ? await HiddenInput.ReadAsync("Value", call.Cancel)
                : await HiddenInput.OfAsync(call, Value, "Value"),
            Data = call[Keys] is { } file ? AgolaFiles.ReadSecret(file) : null,
            SetKeys = call[SetKeys] is { } added ? AgolaFiles.ReadSecret(added) : null,
            RemoveKeys = call[RemoveKeys],
            Vault = call[Vault] is { } place ? PointerTo(place) : null,
            Events = call[Events] ?? (isNew ? DefaultEvents : null),
            Images = call[Images],
            Note = call[Note],
        });
    }

    private static string? Describe(VaultPointer? place) =>
        place is null ? null : $"{place.Integration}:{place.Path}#{place.Key}".TrimEnd('#');

    private static VaultPointer PointerTo(string place) =>
        place.Split(':', 2) is [[_, ..] integration, [_, ..] rest] && rest.Split('#', 2) is var parts
            ? new VaultPointer(integration, parts[0], parts.ElementAtOrDefault(1))
            : throw new InputException("--vault: write INTEGRATION:PATH, or INTEGRATION:PATH#KEY for one key");
}
