namespace Mynah.Jsonnet;

public sealed record JsonnetOptions
{
    /// <summary>What <c>std.extVar</c> reads. Of two with one name, the later counts.</summary>
    public IReadOnlyList<JsonnetArgument> ExternalVariables { get; init; } = [];

    /// <summary>Passed by name if the file evaluates to a function, and ignored otherwise.</summary>
    public IReadOnlyList<JsonnetArgument> TopLevelArguments { get; init; } = [];

    /// <summary>
    /// Finds a file, given the importing file's path and the path as written. Without it every import is refused.
    /// </summary>
    public Func<string, string, ImportResult>? Import { get; init; }

    /// <summary>Receives the whole <c>TRACE: file:line message</c> line of each <c>std.trace</c>.</summary>
    public Action<string>? Trace { get; init; }

    public JsonnetBudget Budget { get; init; } = JsonnetBudget.Default;
}
