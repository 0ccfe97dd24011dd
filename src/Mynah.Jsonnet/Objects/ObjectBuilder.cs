namespace Mynah.Jsonnet.Objects;

/// <summary>Builds an object of plain data, charging for each field before adding it.</summary>
internal sealed class ObjectBuilder(Meter meter)
{
    private readonly Dictionary<string, Field> _fields = [];

    public ObjectBuilder Set(string name, Thunk value)
    {
        meter.Scan(name.Length);
        meter.Allocate(Bytes.Entry + Bytes.Header);
        _fields[name] = new ConstantField(value, Visibility.Inherited);
        return this;
    }

    public void SetIfAbsent(string name, Thunk value)
    {
        meter.Scan(name.Length);
        if (!_fields.ContainsKey(name))
        {
            Set(name, value);
        }
    }

    public ObjectValue ToValue()
    {
        meter.Allocate(Bytes.Table);
        return ObjectValue.Of(meter, new Layer(_fields));
    }
}
