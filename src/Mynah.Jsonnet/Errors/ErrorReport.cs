namespace Mynah.Jsonnet.Errors;

/// <summary>Boils the expressions that were in progress down to a stack that a person can read.</summary>
internal static class ErrorReport
{
    private const int FramesAtEachEnd = 10;
    private const int LongestMessage = 4000;
    private const int LongestContext = 200;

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

        return new JsonnetError(Shorten(message, LongestMessage), sites.ConvertAll(ToFrame));
    }

    private static bool IsNewFrame(Site site, Site inner) =>
        site.IsCall || site.Source != inner.Source || !ReferenceEquals(site.Context, inner.Context);

    private static JsonnetFrame ToFrame(Site site) =>
        new(site.Source.Path, site.Line, site.Column, site.Context is { } text ? Shorten(text, LongestContext) : null);

    // A program chooses its own messages and names, and they end up in logs and web pages.
    private static string Shorten(string text, int longest) =>
        text.Length <= longest ? text : text[..(char.IsLowSurrogate(text[longest]) ? longest - 1 : longest)] + "...";
}
