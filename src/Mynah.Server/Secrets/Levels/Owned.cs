namespace Mynah.Server.Secrets.Levels;

/// <param name="Scope">The row's owner.</param>
/// <param name="Row">A secret, a variable or a registry's credentials.</param>
/// <param name="IsOverridden">Whether a nearer scope has a row with the same name.</param>
internal sealed record Owned<T>(Scope Scope, T Row, bool IsOverridden = false);

internal static class Inheritance
{
    /// <summary>Returns the rows of all the scopes in order, marking the overridden rows.</summary>
    public static async Task<List<Owned<T>>> GatherAsync<T>(
        IEnumerable<Scope> nearestFirst,
        Func<Scope, Task<IEnumerable<T>>> read,
        Func<T, string> nameOf)
    {
        var names = new HashSet<string>();
        var all = new List<Owned<T>>();
        foreach (var scope in nearestFirst)
        {
            all.AddRange((await read(scope)).Select(row => new Owned<T>(scope, row, !names.Add(nameOf(row)))));
        }

        return all;
    }
}
