namespace Mynah.Storage.S3;

/// <summary>A location in a bucket, written as <c>s3://BUCKET/PREFIX?PARAMETERS</c>.</summary>
/// <param name="Bucket">The bucket's name.</param>
/// <param name="Prefix">Empty, or ending in a slash.</param>
public sealed record S3Address(string Bucket, string Prefix)
{
    public const string Scheme = "s3://";

    /// <summary>Null for Amazon S3.</summary>
    public Uri? Endpoint { get; init; }

    public string? Region { get; init; }

    /// <summary>
    /// Whether the bucket goes in the path instead of the host. Null means true if an endpoint is set.
    /// </summary>
    public bool? UsesPathStyle { get; init; }

    /// <exception cref="FormatException">
    /// The address is invalid. The message never quotes text that could be a credential.
    /// </exception>
    public static S3Address Parse(string text)
    {
        if (!text.StartsWith(Scheme, StringComparison.Ordinal))
        {
            throw new FormatException($"it must start with {Scheme}");
        }

        var parts = text[Scheme.Length..].Split('?', 2);
        if (parts[0].Contains('@'))
        {
            throw new FormatException("credentials go into AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, not the URL");
        }

        var names = parts[0].TrimEnd('/').Split('/');
        if (names[0].Length is < 3 or > 63 || !IsPlain(names[0]))
        {
            throw new FormatException(
                "a bucket's name is 3 to 63 letters, digits, dots and hyphens; a server goes into ?endpoint=URL");
        }

        var prefix = string.Concat(names[1..].Select(name => name + "/"));
        if (prefix.Length > 255 || !names[1..].All(IsPlain))
        {
            throw new FormatException("a prefix is up to 255 letters, digits, dots, hyphens, underscores and slashes");
        }

        return (parts is [_, var query] ? query : "")
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2))
            .Aggregate(new S3Address(names[0], prefix), (address, pair) =>
                address.With(pair[0], Uri.UnescapeDataString(pair is [_, var value] ? value : "")));
    }

    public override string ToString() => $"{Scheme}{Bucket}/{Prefix}";

    private static bool IsPlain(string name) => name is [not '.', ..]
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '.' or '-' or '_');

    private S3Address With(string name, string value) => name.Replace('_', '-') switch
    {
        "endpoint" => Uri.TryCreate(value, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", UserInfo: "", Query: "" }
                ? this with { Endpoint = url }
                : throw new FormatException("its endpoint must be a URL such as https://s3.example.com"),
        "region" => IsPlain(value)
            ? this with { Region = value }
            : throw new FormatException("its region must be a name such as eu-west-1"),
        "path-style" => bool.TryParse(value, out var flag)
            ? this with { UsesPathStyle = flag }
            : throw new FormatException("its path-style must be true or false"),
        _ => throw new FormatException("its parameters are endpoint, region and path-style"),
    };
}
