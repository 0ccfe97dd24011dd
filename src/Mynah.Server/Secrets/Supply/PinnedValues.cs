using Mynah.Pipelines.Triggers;

namespace Mynah.Server.Secrets.Supply;

/// <summary>The content of <c>pipeline_plans.sealed_values</c>. Not a record, which would print the values.</summary>
internal sealed class PinnedValues
{
    /// <summary>The event that the values were chosen for.</summary>
    public required EventKind Event { get; init; }

    public required IReadOnlyList<PinnedVariable> Variables { get; init; }

    /// <summary>The variables that got no value, each with the reason if it is worth a warning.</summary>
    public Dictionary<string, string?>? Empty { get; init; }

    /// <summary>Set for a direct run.</summary>
    public PassedValues? Passed { get; init; }
}

internal sealed class PinnedVariable
{
    public required string Name { get; init; }

    /// <summary>
    /// The value is pinned, but the right to use it is checked against this secret at every dispatch.
    /// </summary>
    public required long SecretId { get; init; }

    public required string Key { get; init; }

    /// <summary>Null if the value is in a vault, which is read at dispatch and never copied to the database.</summary>
    public string? Value { get; init; }
}
