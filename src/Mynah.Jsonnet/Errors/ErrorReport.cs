namespace Mynah.Jsonnet.Errors;

/// <summary>Reduces the expressions that were being evaluated to a readable stack trace.</summary>
internal static class ErrorReport
{
    private const int FramesAtEachEnd = 10;
    private const int MaxMessageLength = 4000;
    private const int MaxContextLength = 200;

    public static JsonnetError Describe(string message, IEnumerable<Site> innermostFirst)
    {
        List<Site> sites = [];
        foreach (var site in innermostFirst)
        {
            if (sites.Count == 0 || IsNewFrame(site, sites[^1]))
            {
                sites.Add(site);
            }
        }

        if (sites.Count > 2 * FramesAtEachEnd)
        {
            sites.RemoveRange(FramesAtEachEnd, sites.Count - (2 * FramesAtEachEnd));
        }

        return new JsonnetError(Shorten(message, MaxMessageLength), sites.ConvertAll(ToFrame));
    }

    private static bool IsNewFrame(Site site, Site inner) =>
        site.IsCall || site.Source != inner.Source || !ReferenceEquals(site.Context, inner.Context);

    private static JsonnetFrame ToFrame(Site site) => new(
        site.Source.Path,
        site.Line,
        site.Column,
        site.Context is { } text ? Shorten(text, MaxContextLength) : null);

    // Truncates text that the program controls, because the text ends up in logs and web pages.
    private static string Shorten(string text, int max) =>
        text.Length <= max ? text : text[..(char.IsLowSurrogate(text[max]) ? max - 1 : max)] + "...";
}
