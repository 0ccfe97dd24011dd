using System.Collections;

namespace Mynah.Cli.Verbs;

/// <param name="Title">Its heading.</param>
/// <param name="Read">Gives what <see cref="Cells.Show"/> can show.</param>
/// <param name="IsDetail">Whether it is left out of lists.</param>
internal sealed record Column<T>(string Title, Func<T, object?> Read, bool IsDetail);

/// <summary>What is shown of a kind of thing: as a table's columns for many, and as lines for one.</summary>
internal sealed class Layout<T> : IEnumerable<Column<T>>
{
    private readonly List<Column<T>> _columns = [];

    public void Add(string title, Func<T, object?> read, bool isDetail = false) =>
        _columns.Add(new Column<T>(title, read, isDetail));

    public IEnumerator<Column<T>> GetEnumerator() => _columns.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
