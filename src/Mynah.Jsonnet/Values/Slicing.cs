namespace Mynah.Jsonnet.Values;

/// <summary><c>target[start:end:step]</c>. Each part may be null; a negative one counts from the end.</summary>
internal static class Slicing
{
    public static Value Slice(Meter meter, Value target, Value start, Value end, Value step)
    {
        var length = target switch
        {
            ArrayValue array => array.Items.Length,
            StringValue text => text.Length(meter),
            _ => throw target.IsNot("an array or a string", "what is sliced"),
        };
        var from = start is NullValue ? 0 : Position(start.AsNumber("the start of a slice"), length);
        var to = Math.Max(from, end is NullValue ? length : Position(end.AsNumber("the end of a slice"), length));
        var stride = step is NullValue ? 1 : step.AsInteger("the step of a slice");
        if (stride < 1)
        {
            throw new JsonnetException($"the step of a slice must be greater than 0, not {stride}");
        }

        return target is ArrayValue source
            ? SliceItems(meter, source.Items, from, to, stride)
            : SliceText(meter, (StringValue)target, from, to, stride);
    }

    // Rounding up keeps exactly the positions that lie between the two bounds.
    private static int Position(double index, int length) =>
        (int)Math.Clamp(Math.Ceiling(index < 0 ? length + index : index), 0, length);

    private static ArrayValue SliceItems(Meter meter, Thunk[] items, int from, int to, long stride)
    {
        var slice = ArrayValue.Reserve(meter, (to - from + stride - 1) / stride);
        for (var i = 0; i < slice.Length; i++)
        {
            slice[i] = items[from + (i * stride)];
        }

        return new ArrayValue(slice);
    }

    private static StringValue SliceText(Meter meter, StringValue text, int from, int to, long stride)
    {
        if (stride == 1)
        {
            return StringValue.Copy(meter, text.Span(meter, from, to));
        }

        var slice = new TextBuilder(meter);
        for (long i = from; i < to; i += stride)
        {
            slice.Append(text.Span(meter, (int)i, (int)i + 1));
        }

        return slice.ToValue();
    }
}
