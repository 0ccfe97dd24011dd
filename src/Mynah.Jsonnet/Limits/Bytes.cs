namespace Mynah.Jsonnet.Limits;

/// <summary>What things are charged as: about their size on a 64-bit runtime, fixed so that budgets repeat.</summary>
internal static class Bytes
{
    public const int Character = 2;
    public const int Reference = 8;
    public const int Number = 24;

    /// <summary>A small object, or the header of an array or string.</summary>
    public const int Header = 48;

    /// <summary>A delayed value, and the number that it may come to hold.</summary>
    public const int Thunk = 64;

    /// <summary>An entry of a dictionary, with the room that growing wastes.</summary>
    public const int Entry = 64;

    /// <summary>An object or a layer of one, before its fields.</summary>
    public const int Table = 192;

    /// <summary>A token, and the expression and site that are made of it.</summary>
    public const int Token = 192;
}
