using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Images;

/// <summary>An image reference in Docker's grammar, with the Hub's defaults filled in.</summary>
public sealed record ImageName
{
    public const string DockerHub = "docker.io";

    private const int MaxLength = 1024;
    private const int MaxPathLength = 255;
    private const int MaxTagLength = 128;

    private ImageName(string registry, string path, string? tag, string? digest) =>
        (Registry, Path, Tag, Digest) = (registry, path, tag, digest);

    /// <summary>The host and port, normalized by <see cref="RegistryHost"/>.</summary>
    public string Registry { get; }

    /// <summary>Such as <c>library/alpine</c>.</summary>
    public string Path { get; }

    public string? Tag { get; }

    /// <summary>With its algorithm: <c>sha256:…</c>.</summary>
    public string? Digest { get; }

    public static Parsed<ImageName> Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            return new Problem($"the image name is longer than the limit of {MaxLength} characters");
        }

        var (tagged, digest) = CutAt(text, text.IndexOf('@'));
        var (name, tag) = CutTag(tagged);
        var (first, rest) = CutAt(name, name.IndexOf('/'));
        var (host, path) = rest is not null && NamesRegistry(first) ? (first, rest) : (DockerHub, name);
        if (Fault(host, path, tag, digest) is { } fault)
        {
            return new Problem($"\"{text}\" is not an image name: {fault}");
        }

        var registry = RegistryHost(host);
        return new ImageName(
            registry, registry == DockerHub && !path.Contains('/') ? $"library/{path}" : path, tag, digest);
    }

    /// <summary>Returns a registry's canonical host, from any form of its address.</summary>
    public static string RegistryHost(string address)
    {
        var host = address.Trim().ToLowerInvariant();
        host = host.IndexOf("://", StringComparison.Ordinal) is >= 0 and var scheme ? host[(scheme + 3)..] : host;
        host = host.TrimEnd('/');
        host = host is [.., '/', 'v', '1' or '2'] ? host[..^3] : host;
        return host is "index.docker.io" or "registry-1.docker.io" or "registry.hub.docker.com" ? DockerHub : host;
    }

    /// <summary>An entry with neither tag nor digest covers every version. An invalid name is never listed.</summary>
    public static bool IsListed(string image, IEnumerable<string> allowed) =>
        Parse(image).IsGood(out var name, out _)
        && allowed.Any(entry => Parse(entry.Trim()).IsGood(out var listed, out _) && listed.Covers(name));

    public override string ToString() =>
        $"{Registry}/{Path}{(Tag is null ? "" : ":")}{Tag}{(Digest is null ? "" : "@")}{Digest}";

    internal bool IsSameRepository(ImageName other) => Registry == other.Registry && Path == other.Path;

    internal bool Covers(ImageName image) => IsSameRepository(image) && (Tag, Digest) switch
    {
        (null, null) => true,

        // The digest decides what is pulled, so a tag next to a digest proves nothing.
        (_, null) => image.Digest is null && Tag == (image.Tag ?? "latest"),
        _ => Digest == image.Digest,
    };

    /// <summary>A colon before the last slash belongs to the registry's port.</summary>
    internal static (string Name, string? Tag) CutTag(string text) =>
        CutAt(text, text.IndexOf(':', text.LastIndexOf('/') + 1));

    private static (string Before, string? After) CutAt(string text, int index) =>
        index < 0 ? (text, null) : (text[..index], text[(index + 1)..]);

    private static bool NamesRegistry(string first) =>
        first == "localhost" || first.Any(letter => letter is '.' or ':' || char.IsAsciiLetterUpper(letter));

    private static string? Fault(string host, string path, string? tag, string? digest) => true switch
    {
        _ when !IsHost(host) => $"\"{host}\" is not a host with an optional port",
        _ when path.Length > MaxPathLength => $"its path is longer than the limit of {MaxPathLength} characters",
        _ when path.Any(char.IsAsciiLetterUpper) => "its path must be in lower case",
        _ when !path.Split('/').All(IsPathPart) =>
            "its path must be letters and digits, joined by \"/\", \".\", \"_\" or \"-\"",
        _ when tag is not null && !IsTag(tag) =>
            $"a tag is up to {MaxTagLength} letters, digits and \"_\", with \".\" or \"-\" after the first",
        _ when digest is not null && !IsDigest(digest) => "a digest is \"sha256:\" and 64 hexadecimal digits",
        _ => null,
    };

    private static bool IsHost(string address)
    {
        var (host, port) = CutAt(address, address.IndexOf(':', address.LastIndexOf(']') + 1));
        var isHost = host is ['[', .. var numbers, ']']
            ? numbers != "" && numbers.All(digit => char.IsAsciiHexDigit(digit) || digit == ':')
            : host.Split('.').All(IsHostLabel);
        return isHost && (port is null || (port != "" && port.All(char.IsAsciiDigit)));
    }

    private static bool IsHostLabel(string label) =>
        label is not ("" or ['-', ..] or [.., '-'])
        && label.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');

    private static bool IsPathPart(string part)
    {
        var separators = part.Split("abcdefghijklmnopqrstuvwxyz0123456789".ToCharArray());
        return separators is ["", .., ""]
            && separators.All(separator => separator is "." or "_" or "__" || separator.All(mark => mark == '-'));
    }

    private static bool IsTag(string tag) =>
        tag is { Length: <= MaxTagLength } and [not ('.' or '-'), ..]
        && tag.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.' or '-');

    private static bool IsDigest(string digest) =>
        digest.Split(':') is [var algorithm, var hash]
        && (algorithm, hash.Length) is ("sha256", 64) or ("sha384", 96) or ("sha512", 128)
        && hash.All(char.IsAsciiHexDigitLower);
}
