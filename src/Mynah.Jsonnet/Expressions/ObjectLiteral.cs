using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

internal sealed record FieldDefinition(Expression Name, Visibility Visibility, bool AddsToSuper, Expression Body);

/// <summary>
/// An object as written. With a loop it is a comprehension, which makes one field for each iteration.
/// </summary>
internal sealed class ObjectLiteral(
    Site site, FieldDefinition[] fields, Binding[] locals, Assertion[] assertions, Comprehension? loop)
    : Expression(site)
{
    private readonly bool _hasFixedNames = loop is null && Array.TrueForAll(fields, field => field.Name is Literal);

    // When no name is computed, all the objects that this literal makes share one table of fields.
    private Dictionary<string, Field>? _sharedTable;

    public override void Resolve(Resolver resolver, bool isTail)
    {
        loop?.Open(resolver);
        foreach (var field in fields)
        {
            resolver.Visit(field.Name);
        }

        resolver.OpenObject(locals);
        foreach (var field in fields)
        {
            resolver.Visit(field.Body);
        }

        foreach (var assertion in assertions)
        {
            assertion.Resolve(resolver);
        }

        resolver.CloseObject(locals);
        loop?.Close(resolver);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var table = _hasFixedNames ? _sharedTable ??= NameFields(meter, scope) : NameFields(meter, scope);
        return ObjectValue.Of(meter, new Layer(table) { Outer = scope, Locals = locals, Assertions = assertions });
    }

    private Dictionary<string, Field> NameFields(Meter meter, Scope scope)
    {
        meter.Allocate(Bytes.Table);
        Dictionary<string, Field> table = [];
        if (loop is not null)
        {
            loop.Run(meter, scope, body => Add(meter, table, fields[0], body));
            return table;
        }

        foreach (var field in fields)
        {
            Add(meter, table, field, scope);
        }

        return table;
    }

    private void Add(Meter meter, Dictionary<string, Field> table, FieldDefinition field, Scope scope)
    {
        meter.Enter(field.Name.Site);
        if (field.Name.Evaluate(meter, scope) is var key and not NullValue)
        {
            var name = key.AsString("the name of a field").Text(meter);
            meter.Scan(name.Length);
            meter.Allocate(Bytes.Entry + Bytes.Header);
            if (!table.TryAdd(name, new WrittenField(field, table.Count, loop is null ? null : scope)))
            {
                throw new JsonnetException($"field \"{name}\" is defined twice");
            }
        }

        meter.Leave();
    }
}
