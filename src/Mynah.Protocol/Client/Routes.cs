namespace Mynah.Protocol.Client;

/// <summary>Builds routes in which users' text stays text.</summary>
public static class Routes
{
    /// <summary>One segment of a path.</summary>
    /// <exception cref="FormatException">It is empty or only dots, which would name the route above.</exception>
    public static string Segment(string name) => name is "" or "." or ".."
        ? throw new FormatException($"\"{name}\" cannot be a name, or a part of one")
        : Uri.EscapeDataString(name);

    /// <summary>A name with slashes, such as <c>acme/shop/api</c>.</summary>
    public static string Segments(string path) => string.Join('/', path.Split('/').Select(Segment));

    /// <summary>Adds to its query those parameters that have a value.</summary>
    public static string With(this string route, params IEnumerable<(string Name, string? Value)> parameters)
    {
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value is not null))
        {
            route += $"{(route.Contains('?') ? '&' : '?')}{Uri.EscapeDataString(name)}={Uri.EscapeDataString(value!)}";
        }

        return route;
    }
}
