using System.IO.Compression;

namespace Mynah.Server.Host.Web;

/// <summary>The app's scripts, styles and images. The build compresses each file and puts a hash in its name.</summary>
internal static class Assets
{
    public static Stream? Open(string name) => typeof(Assets).Assembly.GetManifestResourceStream($"Web/{name}");

    public static IResult Send(HttpContext context, string name)
    {
        var encoding = ChooseEncoding(context.Request);
        var packed = Open(name + (encoding == "br" ? ".br" : ".gz")) ?? throw Errors.NotFound("such file");
        var headers = context.Response.Headers;
        headers.CacheControl = "public, max-age=31536000, immutable";
        headers.Vary = "Accept-Encoding";
        if (encoding is null)
        {
            return Results.Stream(new GZipStream(packed, CompressionMode.Decompress), TypeOf(name));
        }

        headers.ContentEncoding = encoding;
        return Results.Stream(packed, TypeOf(name));
    }

    private static string? ChooseEncoding(HttpRequest request)
    {
        var accepted = request.GetTypedHeaders().AcceptEncoding;
        return Array.Find(["br", "gzip"], known => accepted.Any(one => one.Value == known && one.Quality is not 0));
    }

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".js" => "text/javascript; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => "application/octet-stream",
    };
}
