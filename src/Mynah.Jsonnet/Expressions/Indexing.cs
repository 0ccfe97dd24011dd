using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

/// <summary><c>target[key]</c> and <c>target.name</c></summary>
internal sealed class Lookup(Site site, Expression target, Expression key) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        resolver.Visit(target);
        resolver.Visit(key);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var container = target.Evaluate(meter, scope);
        var index = key.Evaluate(meter, scope);
        return container switch
        {
            ObjectValue fields => fields.Get(meter, index.AsString("the name of a field").Text(meter)),
            not ObjectValue when index is StringValue name =>
                throw new JsonnetException($"cannot read field \"{name.Text(meter)}\" of {container.Kind}"),
            ArrayValue array => array.Items[Position(index, array.Items.Length, container)].Force(meter),
            StringValue text => text.At(meter, Position(index, text.Length(meter), container)),
            _ => throw container.IsNot("an object, an array or a string", "what is indexed"),
        };
    }

    private static int Position(Value index, int length, Value container)
    {
        var position = index.AsNumber("an index");
        if (container is ArrayValue && !double.IsInteger(position))
        {
            throw new JsonnetException($"the index of an array must be a whole number, not {position}");
        }

        return position >= 0 && position < length
            ? (int)position
            : throw new JsonnetException($"index {position} is outside {container.Kind} of length {length}");
    }
}

internal sealed class Slice(Site site, Expression target, Expression? start, Expression? end, Expression? step)
    : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        resolver.Visit(target);
        resolver.Visit(start);
        resolver.Visit(end);
        resolver.Visit(step);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        return Slicing.Slice(meter, Part(target), Part(start), Part(end), Part(step));

        Value Part(Expression? part) => part?.Evaluate(meter, scope) ?? NullValue.Instance;
    }
}
