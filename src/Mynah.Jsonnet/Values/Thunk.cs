namespace Mynah.Jsonnet.Values;

/// <summary>A value that may not have been computed yet.</summary>
internal abstract class Thunk
{
    public abstract Value Force(Meter meter);
}
