namespace Mynah.Jsonnet.Library;

/// <summary>The <c>std</c> object.</summary>
internal static class StandardLibrary
{
    private static readonly Layer Shared = new(Hide(
    [
        .. TypeFunctions.All,
        .. MathFunctions.All,
        .. StringFunctions.All,
        .. SearchFunctions.All,
        .. EscapeFunctions.All,
        .. ArrayFunctions.All,
        .. MappingFunctions.All,
        .. JoinFunctions.All,
        .. OrderFunctions.All,
        .. SetFunctions.All,
        .. ObjectFunctions.All,
        .. EncodingFunctions.All,
        .. ParseFunctions.All,
        .. ManifestFunctions.All,
    ]));

    /// <summary>Each file has a <c>std</c> of its own, because of <c>std.thisFile</c>.</summary>
    public static ObjectValue For(Meter meter, string path, HostFunctions host)
    {
        var own = Hide(host.All);
        own["thisFile"] = new ConstantField(new StringValue(path), Visibility.Hidden);
        own["pi"] = new ConstantField(new NumberValue(Math.PI), Visibility.Hidden);
        return ObjectValue.Of(meter, new Layer(own)).Extend(meter, ObjectValue.Of(meter, Shared));
    }

    private static Dictionary<string, Field> Hide(Builtin[] functions)
    {
        var fields = new Dictionary<string, Field>(functions.Length);
        foreach (var function in functions)
        {
            fields.Add(function.Name, new ConstantField(function, Visibility.Hidden));
        }

        return fields;
    }
}
