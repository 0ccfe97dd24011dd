namespace Mynah.Jsonnet.Library;

/// <summary>The functions that call back into the evaluator's host, and so belong to one evaluation.</summary>
internal sealed class HostFunctions(Func<string, Thunk?> findVariable, Action<string>? trace)
{
    // A trace ends up on a terminal or in a log, which is far slower than anything done here.
    private const int StepsPerTrace = 1000;
    private const int StepsPerTracedCharacter = 4;

    private readonly Dictionary<string, Thunk> _variables = [];

    public Builtin[] All =>
    [
        new("extVar", "x", ExternalVariable),
        new("trace", "str rest", Trace),

        // No native functions are registered, and null is the language's answer for an unknown one.
        new("native", "name",
            call => call[0] is StringValue ? NullValue.Instance : throw call.WrongType(0, "a string")),
    ];

    private Value ExternalVariable(Arguments call)
    {
        var name = call.Text(0);
        if (!_variables.TryGetValue(name, out var variable))
        {
            _variables[name] = variable =
                findVariable(name) ?? throw new JsonnetException($"external variable \"{name}\" is not defined");
        }

        return variable.Force(call.Meter);
    }

    private Value Trace(Arguments call)
    {
        var message = call.Text(0);
        var site = call.Meter.Sites.First();
        call.Meter.Spend(StepsPerTrace + (((long)message.Length + site.Source.Path.Length) * StepsPerTracedCharacter));
        trace?.Invoke($"TRACE: {site.Source.Path}:{site.Line} {message}");
        return call[1];
    }
}
