using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>The values that a function is called with. Its signature has already checked their types.</summary>
internal sealed record Arguments(Token Function, List<object?> All, Scope Scope)
{
    public int Count => All.Count;

    public string Text(int index) => (string)All[index]!;

    public long Integer(int index) => (long)All[index]!;

    public T Get<T>(int index) => (T)All[index]!;

    public List<object?> Items(int index) => (List<object?>)All[index]!;

    public RefusalException Refuse(string reason) => new($"{Function.Text}: {reason}", Function.Offset);

    /// <summary>Collects a result, paying for each item before it is kept.</summary>
    public List<object?> Collect(IEnumerable<object?> items)
    {
        List<object?> kept = [];
        foreach (var item in items)
        {
            Scope.ReserveItems(1);
            kept.Add(item);
        }

        return kept;
    }
}
