using System.CommandLine;
using System.Globalization;
using Mynah.Cli.Commands;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Client;

/// <summary>One invocation of a client command: its arguments, its server connection and its output format.</summary>
internal sealed class Call(ParseResult given, Connection server, ApiClient api, CancellationToken cancel)
{
    private readonly Dictionary<Operand, string> _words =
        Operand.Read(given.CommandResult, given.GetValue(CommandBuilder.Repository) is not null);

    public ParseResult Given => given;

    public Connection Server => server;

    public ApiClient Api => api;

    public CancellationToken Cancel => cancel;

    public bool WantsJson => given.GetValue(CommandBuilder.Json);

    public int ExitCode { get; set; }

    public string? this[Operand operand] => _words.GetValueOrDefault(operand);

    public string? this[Option<string> option] => given.GetValue(option);

    /// <summary>Null if the flag was not given, so that an update leaves the setting unchanged.</summary>
    public bool? this[Option<bool> flag] => given.GetResult(flag) is { Implicit: false } ? given.GetValue(flag) : null;

    /// <summary>The option's values, split at commas; null if the option was not given.</summary>
    public string[]? this[Option<string[]> list] => given.GetValue(list) is [_, ..] values
        ? string.Join(',', values).Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        : null;

    public string Require(Operand operand) => this[operand] ?? throw Missing(operand.Name, operand);

    public string Require(Option<string> option) =>
        this[option] ?? throw Missing($"{option.Name} {option.HelpName}", option);

    /// <summary>Reads a value that may be given as an argument or, as in Woodpecker, as an option.</summary>
    public string Require(Operand operand, Option<string> option) => (this[operand], this[option]) switch
    {
        // The error omits the argument, which may be a misplaced secret value.
        (not null, not null) => throw new InputException($"give either {operand.Name} or {option.Name}, not both"),
        var (word, value) => word ?? value ?? Require(operand),
    };

    /// <summary>Parses each <c>K=V</c>; the last value of a key wins. Returns null if there are none.</summary>
    public Dictionary<string, string>? Map(Option<string[]> option) =>
        given.Pairs(option) is [_, ..] pairs ? pairs.ToMap() : null;

    /// <summary>Parses an enum value, in the API's spelling.</summary>
    public T? Choice<T>(Option<string> option)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(choice => Cells.Name(choice));
        return this[option] switch
        {
            null => null,
            var word when choices.TryGetValue(word.Replace('-', '_'), out var chosen) => chosen,
            var word => throw new InputException(
                $"{option.Name}: \"{word}\" is not one of {string.Join(", ", choices.Keys)}"),
        };
    }

    /// <summary>Parses a non-negative integer.</summary>
    public long? Number(Option<string> option) => this[option] switch
    {
        null => null,
        var text when Operand.IsNumber(text) => long.Parse(text, CultureInfo.InvariantCulture),
        var text => throw new InputException($"{option.Name}: \"{text}\" is not a whole number"),
    };

    public TimeSpan? Duration(Option<string> option) => this[option] switch
    {
        null => null,
        var text => Pipelines.Quantities.Duration.Parse(text).IsGood(out var time, out var problem)
            ? time
            : throw new InputException($"{option.Name}: {problem.Message}"),
    };

    public Task<T> GetAsync<T>(string route) => api.GetAsync<T>(route, cancel);

    public IAsyncEnumerable<T> ListAsync<T>(string route) => api.ListAsync<T>(route, cancel);

    public Task<T> PostAsync<T>(string route, HttpContent? body = null) =>
        api.CallAsync<T>(HttpMethod.Post, route, body, cancel);

    public Task<T> PatchAsync<T>(string route, HttpContent body) =>
        api.CallAsync<T>(HttpMethod.Patch, route, body, cancel);

    /// <summary>Sends a request that has no result, and prints <paramref name="done"/> to stderr.</summary>
    public async Task DoAsync(HttpMethod method, string route, string done, HttpContent? body = null)
    {
        await api.SendAsync(method, route, body, cancel);
        Messages.Note(done);
    }

    public Task DeleteAsync(string route, string what) => DoAsync(HttpMethod.Delete, route, $"removed {what}");

    public async Task PrintAsync<T>(IAsyncEnumerable<T> items, Layout<T> layout) =>
        Print(await items.ToListAsync(cancel), layout);

    public void Print<T>(List<T> items, Layout<T> layout) => Printer.List(items, layout, WantsJson);

    public async Task PrintAsync<T>(Task<T> item, Layout<T> layout) => Printer.One(await item, layout, WantsJson);

    private static InputException Missing(string name, Symbol input) =>
        new($"{name} is missing: {char.ToLowerInvariant(input.Description![0])}{input.Description[1..]}");
}
