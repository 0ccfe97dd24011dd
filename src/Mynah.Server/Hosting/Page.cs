using System.Globalization;

namespace Mynah.Server.Hosting;

/// <summary>A page of a list, from <c>?page=</c> (from 1) and <c>?perPage=</c>. A bad value means the default.</summary>
internal sealed record Page(int Limit, long Offset)
{
    private const int MostPerPage = 50;

    public static ValueTask<Page> BindAsync(HttpContext context)
    {
        int Read(string name) =>
            int.TryParse(context.Request.Query[name], NumberStyles.None, CultureInfo.InvariantCulture, out var value)
                ? value
                : 0;

        var limit = Read("perPage") is > 0 and <= MostPerPage and var asked ? asked : MostPerPage;
        return ValueTask.FromResult(new Page(limit, Math.Max(Read("page") - 1L, 0) * limit));
    }

    public List<T> Of<T>(IEnumerable<T> all) => [.. all.Skip((int)Math.Min(Offset, int.MaxValue)).Take(Limit)];
}
