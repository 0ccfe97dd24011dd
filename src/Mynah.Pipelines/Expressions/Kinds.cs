using Mynah.Pipelines.Expressions.Times;

namespace Mynah.Pipelines.Expressions;

/// <summary>
/// The types that a value may have. At run time they are null, bool, long, double, string, a list of values, a
/// <see cref="ValueMap"/>, and the types in <see cref="Times"/>.
/// </summary>
[Flags]
internal enum Kinds
{
    Nil = 1,
    Bool = 2,
    Int = 4,
    Float = 8,
    String = 16,
    Array = 32,
    Map = 64,
    Time = 128,
    Duration = 256,
    Zone = 512,
    Month = 1024,
    Weekday = 2048,
    Number = Int | Float,
    Any = Nil | Bool | Number | String | Array | Map | Time | Duration | Zone | Month | Weekday,
}

internal static class KindNames
{
    public static Kinds KindOf(object? value) => value switch
    {
        null => Kinds.Nil,
        bool => Kinds.Bool,
        long => Kinds.Int,
        double => Kinds.Float,
        string => Kinds.String,
        List<object?> => Kinds.Array,
        Timestamp => Kinds.Time,
        Interval => Kinds.Duration,
        Zone => Kinds.Zone,
        Month => Kinds.Month,
        DayOfWeek => Kinds.Weekday,
        _ => Kinds.Map,
    };

    public static bool MayBe(this Kinds kinds, Kinds wanted) => (kinds & wanted) != 0;

    public static string Describe(this Kinds kinds)
    {
        string[] names =
        [
            "nil", "bool", "int", "float", "string", "array", "map", "time.Time", "time.Duration", "time.Location",
            "time.Month", "time.Weekday",
        ];
        var possible = names.Where((_, bit) => kinds.MayBe((Kinds)(1 << bit)));
        return kinds == Kinds.Any ? "any" : string.Join(" or ", possible);
    }
}
