using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Variables;

/// <summary>A row of <c>variables</c>. It names secrets, and holds nothing secret itself.</summary>
internal sealed record StoredVariable(long Id, string Name, string ValuesJson)
{
    public List<VariableValue> ReadValues() => StoredJson.Read<List<VariableValue>>(ValuesJson);

    public VariableInfo ToInfo(Scope scope, bool isOverridden = false) => new()
    {
        Id = Id,
        Level = scope.Level,
        Owner = scope.Path,
        Name = Name,
        Values = ReadValues(),
        Overridden = isOverridden,
    };
}

internal static class VariableQueries
{
    public static Task<List<Owned<StoredVariable>>> VariablesAsync(this DbConnection db, IEnumerable<Scope> chain) =>
        Inheritance.GatherAsync(
            chain,
            scope => db.QueryAsync<StoredVariable>(
                "SELECT id, name, values_json FROM variables WHERE scope_key = @Key ORDER BY name",
                new { scope.Key }),
            variable => variable.Name);
}
