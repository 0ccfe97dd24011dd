namespace Mynah.Runner.Git;

/// <summary>The parts of a remote's address, in the forms <c>https://host/path</c> and <c>user@host:path</c>.</summary>
/// <param name="Site">The forge's own web address.</param>
/// <param name="Host">Without a port.</param>
/// <param name="Path">Such as <c>owner/name</c>.</param>
public sealed record RemoteUrl(string Site, string Host, string Path)
{
    /// <summary>Returns null for a local path.</summary>
    public static RemoteUrl? Parse(string url)
    {
        var isShortForm = !url.Contains("://", StringComparison.Ordinal)
            && url.IndexOf(':') is > 0 and var colon
            && !url.AsSpan(0, colon).Contains('/');
        var full = isShortForm ? "ssh://" + string.Join('/', url.Split(':', 2)) : url;
        if (!Uri.TryCreate(full, UriKind.Absolute, out var uri) || uri.IsFile || uri.Host.Length == 0)
        {
            return null;
        }

        var path = uri.AbsolutePath.Trim('/');
        var site = uri.Scheme is "http" or "https" ? $"{uri.Scheme}://{uri.Authority}" : $"https://{uri.Host}";
        return new RemoteUrl(site, uri.Host, path.EndsWith(".git", StringComparison.Ordinal) ? path[..^4] : path);
    }

    /// <summary>Resolves a submodule's URL against its parent's, if the URL starts with "./" or "../".</summary>
    public static string Resolve(string parent, string url)
    {
        var separator = '/';
        var (start, rest) = (parent.TrimEnd('/'), url);
        while (start.Length > 0 && rest.Split('/', 2) is [("." or "..") and var dots, var after])
        {
            if (dots == ".." && start.LastIndexOfAny(['/', ':']) is >= 0 and var end)
            {
                (separator, start) = (start[end], start[..end]);
            }

            rest = after;
        }

        return rest == url ? url : $"{start}{separator}{rest}";
    }

    /// <summary>Removes a password. Removes the user name from an HTTP URL too, because it may be a token.</summary>
    public static string WithoutCredentials(string url)
    {
        var start = url.IndexOf("://", StringComparison.Ordinal) + "://".Length;
        var authority = start < "://".Length ? "" : url[start..].Split('/')[0];
        var at = authority.LastIndexOf('@');
        var isSecret = at >= 0
            && (url.StartsWith("http", StringComparison.OrdinalIgnoreCase) || authority[..at].Contains(':'));
        return isSecret ? url.Remove(start, at + 1) : url;
    }
}
