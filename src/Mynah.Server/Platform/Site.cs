namespace Mynah.Server.Platform;

/// <summary>The server's addresses, as users see them.</summary>
internal sealed class Site(ServerOptions options)
{
    /// <summary>The listening address. It is final only after the server starts listening.</summary>
    public Uri Local { get; set; } = new($"http://{options.Listen}");

    /// <summary>The public URL, without a trailing slash.</summary>
    public string Url => (options.PublicUrl ?? Local).AbsoluteUri.TrimEnd('/');

    public string Host => (options.PublicUrl ?? Local).Authority;

    public bool IsHttps => options.PublicUrl?.Scheme == Uri.UriSchemeHttps;

    /// <summary>The path prefix that the server is served under, such as <c>/ci</c>, or empty.</summary>
    public string BasePath => options.PublicUrl?.AbsolutePath.TrimEnd('/') ?? "";

    public string RepositoryUrl(long repository) => $"{Url}/repos/{repository}";

    public string PipelineUrl(long repository, long number) => $"{RepositoryUrl(repository)}/pipeline/{number}";

    public string GitUrl(string fullName) => $"{Url}/git/{fullName}.git";
}
