namespace Mynah.Jsonnet.Library;

/// <summary>A function of <c>std</c>. It holds no state, so all evaluations share it.</summary>
/// <param name="name">Its name in <c>std</c>.</param>
/// <param name="parameters">Their names, apart by spaces. One that ends in "?" may be left out.</param>
/// <param name="body">What it does.</param>
internal sealed class Builtin(string name, string parameters, Func<Arguments, Value> body) : FunctionValue
{
    public string Name => name;

    public override string Title => $"std.{name}";

    // Read on first use: a program calls few of the functions, and starting up should not pay for the rest.
    public override Parameter[] Parameters => field ??=
        Array.ConvertAll(parameters.Split(' '), text => new Parameter(text.TrimEnd('?'), text.EndsWith('?')));

    public override Value Invoke(Meter meter, Thunk?[] slots)
    {
        meter.Enter();
        var result = body(new Arguments(meter, this, slots));
        meter.Leave();
        return result;
    }
}
