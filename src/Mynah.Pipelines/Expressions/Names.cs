using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>The names that <c>let</c> and predicates have bound at the parser's position.</summary>
internal sealed class Names
{
    private readonly List<(string Name, int Slot, Kinds Kinds)> _visible = [];

    public int SlotCount { get; private set; }

    public int Bind(string name, Kinds kinds)
    {
        _visible.Add((name, SlotCount, kinds));
        return NewSlot();
    }

    public int NewSlot() => SlotCount++;

    public void Unbind(int count) => _visible.RemoveRange(_visible.Count - count, count);

    public Term Resolve(string name, int offset)
    {
        if (_visible.FindLastIndex(bound => bound.Name == name) is >= 0 and var index)
        {
            return Term.Slot(_visible[index].Slot, _visible[index].Kinds, offset);
        }

        if (name == "$env")
        {
            return new Term(Kinds.Map, offset, [], scope => scope.Environment);
        }

        return name.StartsWith('#')
            ? throw new ProblemException($"\"{name}\" has no meaning here: \"#\" is the item in a predicate", offset)
            : Term.Variable(name, offset);
    }
}
