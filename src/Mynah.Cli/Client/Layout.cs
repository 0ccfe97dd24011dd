using System.Collections;

namespace Mynah.Cli.Client;

/// <param name="Title">The column's heading.</param>
/// <param name="Read">Returns a value that <see cref="Cells.Show"/> can format.</param>
/// <param name="IsDetail">Whether lists omit the column.</param>
internal sealed record Column<T>(string Title, Func<T, object?> Read, bool IsDetail);

/// <summary>The fields to print for a type: as table columns for a list, and as lines for a single item.</summary>
internal sealed class Layout<T> : IEnumerable<Column<T>>
{
    private readonly List<Column<T>> _columns = [];

    public void Add(string title, Func<T, object?> read, bool isDetail = false) =>
        _columns.Add(new Column<T>(title, read, isDetail));

    public IEnumerator<Column<T>> GetEnumerator() => _columns.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
