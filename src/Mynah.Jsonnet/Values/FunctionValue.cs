namespace Mynah.Jsonnet.Values;

internal readonly record struct Parameter(string Name, bool IsOptional);

/// <summary>A user-defined or built-in function.</summary>
internal abstract class FunctionValue : Value
{
    public override string TypeName => "function";

    public abstract Parameter[] Parameters { get; }

    /// <summary>How messages refer to the function.</summary>
    public abstract string Title { get; }

    /// <summary>Runs the function on the result of <see cref="Bind"/>, in which an omitted argument is null.</summary>
    public abstract Value Invoke(Meter meter, Thunk?[] slots);

    /// <summary>Calls the function from library code.</summary>
    public Value Call(Meter meter, params Thunk[] arguments)
    {
        meter.Allocate(Bytes.Header);
        return Invoke(meter, Bind(meter, arguments, []));
    }

    /// <summary>Orders the arguments by parameter. The names belong to the last arguments.</summary>
    public Thunk?[] Bind(Meter meter, Thunk[] arguments, string[] names)
    {
        var parameters = Parameters;
        if (names.Length == 0 && arguments.Length == parameters.Length)
        {
            return arguments;
        }

        var positional = arguments.Length - names.Length;
        if (positional > parameters.Length)
        {
            throw new JsonnetException(
                $"too many arguments: {Title} takes {parameters.Length} and was given {arguments.Length}");
        }

        Thunk?[] slots = ArrayValue.Reserve(meter, parameters.Length);
        Array.Copy(arguments, slots, positional);
        for (var i = 0; i < names.Length; i++)
        {
            var slot = SlotOf(meter, names[i]);
            slots[slot] = slots[slot] is null
                ? arguments[positional + i]
                : throw new JsonnetException($"argument \"{names[i]}\" of {Title} is given twice");
        }

        for (var i = positional; i < slots.Length; i++)
        {
            if (slots[i] is null && !parameters[i].IsOptional)
            {
                throw new JsonnetException($"argument \"{parameters[i].Name}\" of {Title} is missing");
            }
        }

        return slots;
    }

    private int SlotOf(Meter meter, string name)
    {
        var parameters = Parameters;
        for (var slot = 0; slot < parameters.Length; slot++)
        {
            meter.Scan(name.Length);
            if (parameters[slot].Name == name)
            {
                return slot;
            }
        }

        throw new JsonnetException($"{Title} has no parameter \"{name}\"");
    }
}
