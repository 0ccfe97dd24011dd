using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>The variables that <c>${}</c> and <c>evaluate</c> see in one workflow.</summary>
/// <param name="Request">Provides the global and manual variables.</param>
/// <param name="BuiltIn">
/// The built-in variables that all workflows share. A variable that does not apply is present but empty.
/// </param>
/// <param name="Matrix">The values of this combination.</param>
internal sealed record VariableSet(
    PlanRequest Request,
    IReadOnlyDictionary<string, Variable> BuiltIn,
    IReadOnlyDictionary<string, string> Matrix)
{
    // An unknown variable may be a manual variable in another run, so it is treated as text from outside the file.
    private static readonly Variable Unknown = new("", Origin.System);

    /// <summary>The built-in variables that differ between workflows.</summary>
    public IReadOnlyDictionary<string, Variable> OfWorkflow { get; init; } = new Dictionary<string, Variable>();

    /// <summary>The variables of the file's <c>variables</c> map.</summary>
    public IReadOnlyDictionary<string, Variable> Declared { get; init; } = new Dictionary<string, Variable>();

    /// <summary>Whether a manual variable overrides a global variable.</summary>
    public bool PrefersManual { get; init; }

    public bool Knows(string name) => !ReferenceEquals(Find(name), Unknown);

    /// <summary>Returns the names of the variables that are set. An empty built-in variable counts as unset.</summary>
    public IEnumerable<string> Names() => OfWorkflow.Concat(BuiltIn)
        .Where(variable => variable.Value.Text.Length > 0)
        .Select(variable => variable.Key)
        .Concat(Matrix.Keys)
        .Concat(Request.GlobalVariables.Keys)
        .Concat(Request.ManualVariables.Keys)
        .Concat(Declared.Keys)
        .Distinct();

    public Variable Find(string name)
    {
        if (Matrix.TryGetValue(name, out var text))
        {
            return new Variable(text, Origin.File);
        }

        var builtIn = OfWorkflow.GetValueOrDefault(name) ?? BuiltIn.GetValueOrDefault(name);
        var global = Request.GlobalVariables.TryGetValue(name, out text) ? new Variable(text, Origin.File) : null;
        var manual = Request.ManualVariables.TryGetValue(name, out text) ? new Variable(text, Origin.Event) : null;
        return builtIn is { Text.Length: > 0 }
            ? builtIn
            : (PrefersManual ? manual ?? global : global ?? manual)
                ?? Declared.GetValueOrDefault(name) ?? builtIn ?? Unknown;
    }
}
