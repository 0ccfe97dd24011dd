using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Evaluation;

/// <summary>Resolves names to slots before a file runs, and rejects undefined names.</summary>
internal sealed class Resolver(Meter meter, Importer importer)
{
    private readonly Dictionary<string, Stack<Place>> _variables = [];
    private readonly List<int> _objectLevels = [];
    private int _level;

    public Importer Importer => importer;

    /// <param name="expression">The expression to resolve, or null.</param>
    /// <param name="isTail">Whether the expression is in tail position in its function.</param>
    public void Visit(Expression? expression, bool isTail = false)
    {
        if (expression is not null)
        {
            meter.Enter(expression.Site);
            expression.Resolve(this, isTail);
            meter.Leave();
        }
    }

    /// <summary>Opens the scope that the bindings will have when the file runs, and resolves their values.</summary>
    public void Open(Binding[] bindings)
    {
        _level++;
        for (var slot = 0; slot < bindings.Length; slot++)
        {
            var (name, site, _) = bindings[slot];
            if (!_variables.TryGetValue(name, out var places))
            {
                _variables[name] = places = new Stack<Place>();
            }

            if (places.TryPeek(out var earlier) && earlier.Level == _level)
            {
                throw new JsonnetException($"\"{name}\" is declared twice", site);
            }

            places.Push(new Place(_level, slot));
        }

        foreach (var binding in bindings)
        {
            Visit(binding.Value);
        }
    }

    public void Close(Binding[] bindings)
    {
        foreach (var binding in bindings)
        {
            _variables[binding.Name].Pop();
        }

        _level--;
    }

    public void OpenObject(Binding[] locals)
    {
        _objectLevels.Add(_level + 1);
        Open(locals);
    }

    public void CloseObject(Binding[] locals)
    {
        Close(locals);
        _objectLevels.RemoveAt(_objectLevels.Count - 1);
    }

    public (int Hops, int Slot) FindVariable(string name) =>
        _variables.TryGetValue(name, out var places) && places.TryPeek(out var place)
            ? (_level - place.Level, place.Slot)
            : throw new JsonnetException($"unknown variable \"{name}\"");

    /// <summary>
    /// Returns the number of scopes out to the object that <c>self</c>, <c>super</c> or <c>$</c> refers to.
    /// </summary>
    public int FindObject(string keyword) =>
        _objectLevels.Count > 0
            ? _level - _objectLevels[keyword == "$" ? 0 : ^1]
            : throw new JsonnetException($"{keyword} cannot be used outside an object");

    private sealed record Place(int Level, int Slot);
}
