namespace Mynah.Jsonnet;

public sealed record JsonnetOptions
{
    /// <summary>The variables for <c>std.extVar</c>. If two have the same name, the last wins.</summary>
    public IReadOnlyList<JsonnetArgument> ExternalVariables { get; init; } = [];

    /// <summary>Passed by name if the file evaluates to a function, and ignored otherwise.</summary>
    public IReadOnlyList<JsonnetArgument> TopLevelArguments { get; init; } = [];

    /// <summary>
    /// Finds a file, given the importing file's path and the path as written. If this is null, every import fails.
    /// </summary>
    public Func<string, string, ImportResult>? Import { get; init; }

    /// <summary>Receives the whole <c>TRACE: file:line message</c> line of each <c>std.trace</c>.</summary>
    public Action<string>? Trace { get; init; }

    public JsonnetBudget Budget { get; init; } = JsonnetBudget.Default;
}
