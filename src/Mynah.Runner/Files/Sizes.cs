using System.Globalization;

namespace Mynah.Runner.Files;

internal static class Sizes
{
    private static readonly string[] Units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

    public static string Show(long bytes)
    {
        var unit = bytes < 1024 ? 0 : (int)long.Log2(bytes) / 10;
        return string.Create(CultureInfo.InvariantCulture, $"{bytes / Math.Pow(1024, unit):0.#} {Units[unit]}");
    }
}
