using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>The arguments of a function call. Their types have already been checked against the signature.</summary>
internal sealed record Arguments(Token Function, List<object?> All, Scope Scope)
{
    public int Count => All.Count;

    public string Text(int index) => (string)All[index]!;

    public long Integer(int index) => (long)All[index]!;

    public T Get<T>(int index) => (T)All[index]!;

    public List<object?> Items(int index) => (List<object?>)All[index]!;

    public ProblemException Refuse(string reason) => new($"{Function.Text}: {reason}", Function.Offset);

    /// <summary>Collects a result, charging the budget for each item first.</summary>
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
