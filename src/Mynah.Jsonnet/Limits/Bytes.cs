namespace Mynah.Jsonnet.Limits;

/// <summary>
/// The sizes charged to the budget. They approximate a 64-bit runtime, and are fixed so that budgets are reproducible.
/// </summary>
internal static class Bytes
{
    public const int Character = 2;
    public const int Reference = 8;
    public const int Number = 24;

    /// <summary>A small object, or the header of an array or string.</summary>
    public const int Header = 48;

    /// <summary>A lazy value, and the number that it may later hold.</summary>
    public const int Thunk = 64;

    /// <summary>A dictionary entry, including the spare capacity from growth.</summary>
    public const int Entry = 64;

    /// <summary>An object or one of its layers, without the fields.</summary>
    public const int Table = 192;

    /// <summary>A token, and the expression and site that are built from it.</summary>
    public const int Token = 192;
}
