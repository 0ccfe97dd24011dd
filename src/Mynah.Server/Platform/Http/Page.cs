namespace Mynah.Server.Platform.Http;

/// <summary>
/// A page of a list, from <c>?page=</c> (1-based) and <c>?perPage=</c>. Invalid values fall back to the defaults.
/// </summary>
internal sealed record Page(int Limit, long Offset)
{
    public const int MaxPerPage = 50;

    public static Page Everything { get; } = new(int.MaxValue, 0);

    /// <summary>Whether the request has <c>page</c> or <c>perPage</c>.</summary>
    public bool IsAsked { get; private init; }

    /// <summary>The page number, starting at 1.</summary>
    public long Number => (Offset / Limit) + 1;

    public static ValueTask<Page> BindAsync(HttpContext context)
    {
        var query = context.Request.Query;
        int Read(string name) =>
            int.TryParse(query[name], NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : 0;

        var limit = Read("perPage") is > 0 and <= MaxPerPage and var asked ? asked : MaxPerPage;
        return ValueTask.FromResult(new Page(limit, Math.Max(Read("page") - 1L, 0) * limit)
        {
            IsAsked = query.ContainsKey("page") || query.ContainsKey("perPage"),
        });
    }

    public List<T> Of<T>(IEnumerable<T> all) => [.. all.Skip((int)Math.Min(Offset, int.MaxValue)).Take(Limit)];
}
