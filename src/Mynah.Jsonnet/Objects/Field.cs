using Mynah.Jsonnet.Evaluation;
using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Objects;

internal enum Visibility
{
    /// <summary><c>:</c> keeps what the field had in the layers below.</summary>
    Inherited,

    /// <summary><c>::</c></summary>
    Hidden,

    /// <summary><c>:::</c></summary>
    Visible,
}

/// <summary>One layer's definition of a field.</summary>
internal abstract record Field(Visibility Visibility);

/// <summary>A field that the library made, whose value does not depend on <c>self</c>.</summary>
internal sealed record ConstantField(Thunk Value, Visibility Visibility) : Field(Visibility);

/// <param name="Definition">The field as it was written.</param>
/// <param name="Index">The index of the field's cached value within the layer.</param>
/// <param name="LoopScope">The loop variables, for a field of a comprehension.</param>
internal sealed record WrittenField(FieldDefinition Definition, int Index, Scope? LoopScope)
    : Field(Definition.Visibility);
