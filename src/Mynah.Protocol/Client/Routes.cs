namespace Mynah.Protocol.Client;

/// <summary>Builds routes with user input escaped.</summary>
public static class Routes
{
    /// <summary>Escapes one path segment.</summary>
    /// <exception cref="FormatException">The name is empty, "." or "..", which would address another route.</exception>
    public static string Segment(string name) => name is "" or "." or ".."
        ? throw new FormatException($"\"{name}\" cannot be a name, or a part of one")
        : Uri.EscapeDataString(name);

    /// <summary>Escapes a name with slashes, such as <c>acme/shop/api</c>.</summary>
    public static string Segments(string path) => string.Join('/', path.Split('/').Select(Segment));

    /// <summary>Adds the non-null parameters to the route's query.</summary>
    public static string With(this string route, params IEnumerable<(string Name, string? Value)> parameters)
    {
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value is not null))
        {
            route += $"{(route.Contains('?') ? '&' : '?')}{Uri.EscapeDataString(name)}={Uri.EscapeDataString(value!)}";
        }

        return route;
    }
}
