using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Objects;

/// <summary>The scope of one layer's fields when they are read through one object: self, super and locals.</summary>
internal sealed class ObjectScope(Scope? parent, Thunk?[] locals, ObjectValue self, int layer) : Scope(parent, locals)
{
    public ObjectValue Self => self;

    /// <summary>The layer's position in <see cref="Self"/>; <c>super</c> is the layers below it.</summary>
    public int Layer => layer;

    /// <summary>The values of the layer's fields that have been computed.</summary>
    public Value?[]? Values { get; set; }
}
