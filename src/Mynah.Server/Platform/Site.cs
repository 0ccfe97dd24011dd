namespace Mynah.Server.Platform;

/// <summary>The server's addresses, as users see them.</summary>
internal sealed class Site(ServerOptions options)
{
    /// <summary>Where it listens; known once it does.</summary>
    public Uri Local { get; set; } = new($"http://{options.Listen}");

    /// <summary>Without a final slash.</summary>
    public string Url => (options.PublicUrl ?? Local).AbsoluteUri.TrimEnd('/');

    public string Host => (options.PublicUrl ?? Local).Authority;

    public bool IsHttps => options.PublicUrl?.Scheme == Uri.UriSchemeHttps;

    /// <summary>Such as <c>/ci</c>, if it is served below a path; else empty.</summary>
    public string BasePath => options.PublicUrl?.AbsolutePath.TrimEnd('/') ?? "";

    public string RepositoryUrl(long repository) => $"{Url}/repos/{repository}";

    public string PipelineUrl(long repository, long number) => $"{RepositoryUrl(repository)}/pipeline/{number}";

    public string GitUrl(string fullName) => $"{Url}/git/{fullName}.git";
}
