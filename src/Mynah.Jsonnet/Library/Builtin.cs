namespace Mynah.Jsonnet.Library;

/// <summary>A function of <c>std</c>. It holds no state, so all evaluations share it.</summary>
/// <param name="name">The function's name in <c>std</c>.</param>
/// <param name="parameters">
/// The parameter names, separated by spaces. A trailing "?" marks an optional parameter.
/// </param>
/// <param name="body">The implementation.</param>
internal sealed class Builtin(string name, string parameters, Func<Arguments, Value> body) : FunctionValue
{
    public string Name => name;

    public override string Title => $"std.{name}";

    // Parsed on first use, because a program calls only a few functions and start-up should be fast.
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
