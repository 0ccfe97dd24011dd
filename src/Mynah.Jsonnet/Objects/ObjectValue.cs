using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Objects;

/// <summary>A stack of layers, and the field values that have been computed with this object as <c>self</c>.</summary>
/// <remarks>
/// A sum flattens its layers only when it is read, so that adding objects in a loop is not quadratic.
/// </remarks>
internal sealed class ObjectValue : Value
{
    private readonly int _layerCount;
    private Layer[]? _layers;
    private ObjectValue? _left;
    private ObjectValue? _right;
    private ObjectScope?[]? _scopes;
    private FieldListing? _listing;
    private bool _assertionsStarted;

    private ObjectValue(Layer layer)
    {
        _layers = [layer];
        _layerCount = 1;
    }

    private ObjectValue(ObjectValue left, ObjectValue right)
    {
        _left = left;
        _right = right;
        _layerCount = left._layerCount + right._layerCount;
    }

    public override string TypeName => "object";

    public static ObjectValue Of(Meter meter, Layer layer)
    {
        meter.Allocate(Bytes.Table);
        return new ObjectValue(layer);
    }

    public ObjectValue Extend(Meter meter, ObjectValue right)
    {
        meter.RequireRoom((long)_layerCount + right._layerCount, Bytes.Reference);
        meter.Allocate(2 * Bytes.Header);
        return new ObjectValue(this, right);
    }

    public ObjectValue Without(Meter meter, string name) =>
        Extend(meter, Of(meter, new Layer([]) { Removed = name, RemovalReach = _layerCount }));

    /// <summary>The names of the fields, in order.</summary>
    public string[] Names(Meter meter, bool includeHidden = false)
    {
        _listing ??= new FieldListing(meter, Layers(meter));
        return includeHidden ? _listing.AllNames : _listing.VisibleNames;
    }

    public bool Has(Meter meter, string name, bool includeHidden)
    {
        var top = Find(meter, name, _layerCount);
        for (var layer = top; layer >= 0 && !includeHidden; layer = Find(meter, name, layer))
        {
            if (_layers![layer].Fields[name].Visibility is var visibility and not Visibility.Inherited)
            {
                return visibility == Visibility.Visible;
            }
        }

        return top >= 0;
    }

    public bool HasBelow(Meter meter, string name, int layer) => Find(meter, name, layer) >= 0;

    public Value Get(Meter meter, string name)
    {
        CheckAssertions(meter);
        return GetBelow(meter, name, _layerCount)
            ?? throw new JsonnetException($"the object has no field \"{name}\"");
    }

    /// <summary>The field as the layers below <paramref name="layer"/> define it, or null if none does.</summary>
    public Value? GetBelow(Meter meter, string name, int layer)
    {
        var found = Find(meter, name, layer);
        if (found < 0)
        {
            return null;
        }

        var field = _layers![found].Fields[name];
        return field is WrittenField written
            ? Read(meter, name, written, found)
            : ((ConstantField)field).Value.Force(meter);
    }

    /// <summary>Returns where the field was written, so that an error about its value can point there.</summary>
    public Site? SiteOf(Meter meter, string name) =>
        (Layers(meter)[Find(meter, name, _layerCount)].Fields[name] as WrittenField)?.Definition.Body.Site;

    public void CheckAssertions(Meter meter)
    {
        if (_assertionsStarted)
        {
            return;
        }

        // Set first, because assertions read the fields of the object that they guard.
        _assertionsStarted = true;
        var layers = Layers(meter);
        for (var layer = 0; layer < layers.Length; layer++)
        {
            foreach (var assertion in layers[layer].Assertions)
            {
                assertion.Check(meter, ScopeOf(meter, layer));
            }
        }
    }

    private int Find(Meter meter, string name, int below)
    {
        if (below == _layerCount && _listing is not null)
        {
            meter.Scan(name.Length);
            return _listing.LayerOf(name);
        }

        var layers = Layers(meter);
        for (var index = below - 1; index >= 0; index--)
        {
            meter.Scan(name.Length);
            if (layers[index].Fields.ContainsKey(name))
            {
                return index;
            }

            // Each layer costs extra steps, because walking many layers causes cache misses.
            meter.Spend(2);
            if (layers[index].Removed == name)
            {
                index -= layers[index].RemovalReach;
            }
        }

        return -1;
    }

    private Value Read(Meter meter, string name, WrittenField field, int layer)
    {
        var scope = ScopeOf(meter, layer);
        if (scope.Values is null)
        {
            var count = _layers![layer].Fields.Count;
            meter.Allocate(Bytes.Header + ((long)count * Bytes.Reference));
            scope.Values = new Value?[count];
        }

        return scope.Values[field.Index] ??=
            Compute(meter, name, field, field.LoopScope is null ? scope : NewScope(meter, field.LoopScope, layer));
    }

    private Value Compute(Meter meter, string name, WrittenField field, ObjectScope scope)
    {
        meter.Allocate(Bytes.Number);
        var body = field.Definition.Body;
        if (!field.Definition.AddsToSuper)
        {
            return body.Evaluate(meter, scope);
        }

        meter.Enter(body.Site);
        var inherited = GetBelow(meter, name, scope.Layer);
        var own = body.Evaluate(meter, scope);
        var value = inherited is null ? own : Operators.Add(meter, inherited, own);
        meter.Leave();
        return value;
    }

    private ObjectScope ScopeOf(Meter meter, int layer)
    {
        if (_scopes is null)
        {
            meter.Allocate(_layerCount, Bytes.Reference);
            _scopes = new ObjectScope?[_layerCount];
        }

        return _scopes[layer] ??= NewScope(meter, _layers![layer].Outer, layer);
    }

    private ObjectScope NewScope(Meter meter, Scope? outer, int layer)
    {
        var locals = _layers![layer].Locals;
        meter.Allocate(Bytes.Header);
        var scope = new ObjectScope(outer, ArrayValue.Reserve(meter, locals.Length), this, layer);
        scope.Define(meter, locals);
        return scope;
    }

    private Layer[] Layers(Meter meter) => _layers ?? ListLayers(meter);

    private Layer[] ListLayers(Meter meter)
    {
        meter.Allocate(_layerCount, Bytes.Reference);
        var layers = new Layer[_layerCount];
        var end = layers.Length;
        var pending = new Stack<ObjectValue>([this]);
        while (pending.TryPop(out var part))
        {
            meter.Spend(1);
            if (part._layers is null)
            {
                pending.Push(part._left!);
                pending.Push(part._right!);
            }
            else
            {
                end -= part._layerCount;
                part._layers.CopyTo(layers, end);
            }
        }

        _left = _right = null;
        return _layers = layers;
    }
}
