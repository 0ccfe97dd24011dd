namespace Mynah.Runner.Files;

/// <summary>Text operations on slash-separated paths in containers and archives.</summary>
internal static class UnixPath
{
    public static string Join(string parent, string child) =>
        parent.Length == 0 ? child
        : child.Length == 0 ? parent
        : $"{parent.TrimEnd('/')}/{child}";

    /// <summary>The absolute form of a path, without dots or doubled slashes.</summary>
    public static string Resolve(string start, string path)
    {
        var segments = new List<string>();
        foreach (var segment in (path.StartsWith('/') ? path : $"{start}/{path}").Split('/'))
        {
            if (segment == ".." && segments.Count > 0)
            {
                segments.RemoveAt(segments.Count - 1);
            }
            else if (segment is not ("" or "." or ".."))
            {
                segments.Add(segment);
            }
        }

        return "/" + string.Join('/', segments);
    }

    /// <summary>Like <see cref="Resolve(string, string)"/>, and a leading <c>~</c> is the home folder.</summary>
    public static string Resolve(string start, string path, string home) => path switch
    {
        "~" or ['~', '/', ..] => Resolve(home, "." + path[1..]),
        ['~', ..] => throw new StepException(Fault.Step, $"\"{path}\" names another user's home; write the whole path"),
        _ => Resolve(start, path),
    };

    /// <summary>Returns the parent, or an empty string for a name without a slash or a child of the root.</summary>
    public static string Parent(string path) => path[..Math.Max(path.LastIndexOf('/'), 0)];

    /// <summary>The folders above a path, outermost first, without the root.</summary>
    public static IEnumerable<string> Parents(string path) =>
        Enumerable.Range(1, Math.Max(path.Length - 1, 0)).Where(end => path[end] == '/').Select(end => path[..end]);

    /// <summary>Returns the path relative to a folder: empty for the folder itself, null for a path outside.</summary>
    public static string? Below(string folder, string path)
    {
        if (folder.Length == 0 || path == folder)
        {
            return path[folder.Length..];
        }

        var prefix = folder.TrimEnd('/') + "/";
        return path.StartsWith(prefix, StringComparison.Ordinal) ? path[prefix.Length..] : null;
    }

    /// <summary>Rejects names that are not UTF-8, because .NET's tar reader would silently change them.</summary>
    public static void RequireUtf8(string path)
    {
        path = RawName.IsRaw(path) ? RawName.Printable(path) : path;
        if (path.Contains(RawName.Replacement))
        {
            throw new StepException(Fault.Step, $"the name of \"{path}\" is not UTF-8, so the file cannot be copied");
        }
    }

    /// <summary>Whether a path is relative and normalized, and so cannot escape its base folder.</summary>
    public static bool StaysInside(string path) =>
        !path.Contains('\0') && path.Split('/').All(segment => segment is not ("" or "." or ".."));
}
