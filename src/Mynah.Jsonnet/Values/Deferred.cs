namespace Mynah.Jsonnet.Values;

/// <summary>Library work that is computed once, on first use.</summary>
internal sealed class Deferred : Thunk
{
    private Func<Value>? _compute;
    private Value? _value;

    public Deferred(Meter meter, Func<Value> compute)
    {
        // The delegate and its captured variables outweigh the thunk itself.
        meter.Allocate(Bytes.Thunk + (2 * Bytes.Header));
        _compute = compute;
    }

    public override Value Force(Meter meter)
    {
        if (_compute is { } compute)
        {
            meter.Enter();
            _value = compute();
            _compute = null;
            meter.Leave();
        }

        return _value!;
    }
}
