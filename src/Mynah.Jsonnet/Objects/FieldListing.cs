namespace Mynah.Jsonnet.Objects;

/// <summary>All fields of an object: their sorted names, their defining layers and their visibility.</summary>
internal sealed class FieldListing
{
    private readonly Dictionary<string, Entry> _entries = [];

    public FieldListing(Meter meter, Layer[] layers)
    {
        meter.Allocate(Bytes.Table);
        Dictionary<string, int>? removedDownTo = null;
        long characters = 0;
        for (var index = layers.Length - 1; index >= 0; index--)
        {
            var layer = layers[index];
            meter.Scan(layer.Removed?.Length ?? 0);
            if (layer.Removed is { } removed)
            {
                meter.Allocate(Bytes.Entry);
                removedDownTo ??= [];
                removedDownTo[removed] =
                    Math.Min(index - layer.RemovalReach, removedDownTo.GetValueOrDefault(removed, index));
            }

            foreach (var (name, field) in layer.Fields)
            {
                meter.Scan(2L * name.Length);
                var isRemoved = removedDownTo is not null
                    && removedDownTo.TryGetValue(name, out var lowest) && index >= lowest;
                if (!isRemoved && Note(meter, name, index, field.Visibility))
                {
                    characters += name.Length;
                }
            }
        }

        meter.Spend((_entries.Count + (characters / 64)) * (1 + int.Log2(_entries.Count)));
        AllNames = [.. _entries.Keys];
        Array.Sort(AllNames, Comparison.CompareCodePoints);
        VisibleNames = Array.FindAll(AllNames, IsVisible);
    }

    public string[] AllNames { get; }

    public string[] VisibleNames { get; }

    /// <summary>The topmost layer that defines the field, or -1.</summary>
    public int LayerOf(string name) => _entries.TryGetValue(name, out var entry) ? entry.Layer : -1;

    private bool IsVisible(string name) => _entries[name].Visibility != Visibility.Hidden;

    private bool Note(Meter meter, string name, int layer, Visibility visibility)
    {
        if (!_entries.TryGetValue(name, out var entry))
        {
            meter.Allocate(Bytes.Entry + Bytes.Header);
            _entries[name] = new Entry(layer) { Visibility = visibility };
            return true;
        }

        if (entry.Visibility == Visibility.Inherited)
        {
            entry.Visibility = visibility;
        }

        return false;
    }

    private sealed class Entry(int layer)
    {
        public int Layer => layer;

        public Visibility Visibility { get; set; }
    }
}
