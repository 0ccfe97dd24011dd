using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Importing;

/// <summary>The one transaction in which all but the history arrives.</summary>
internal sealed record ImportContext(WoodpeckerDatabase Source, Transaction Transaction, ImportReport Report)
{
    /// <summary>Adds a thing that is not here, unless it was deleted here or is refused. Null if it is not.</summary>
    /// <param name="kind">For the count.</param>
    /// <param name="title">For the report.</param>
    /// <param name="key">Names it for good among its kind.</param>
    /// <param name="add">It must make its checks before it writes.</param>
    public async Task<T?> AddAsync<T>(Imported kind, string title, string key, Func<Task<T>> add)
        where T : class
    {
        var (db, name) = (Transaction.Db, $"{kind} {key}");
        const string Before = "SELECT COUNT(*) FROM imported_things WHERE name = @name";
        if (await db.ExecuteScalarAsync<long>(Before, new { name }) > 0)
        {
            LeaveOut(title, "it was imported before, and has been deleted here since");
            return null;
        }

        try
        {
            var added = await add();
            await db.ExecuteAsync("INSERT INTO imported_things VALUES (@name)", new { name });
            Report.Added[kind]++;
            return added;
        }
        catch (ApiException refusal)
        {
            LeaveOut(title, refusal.Message);
            return null;
        }
    }

    public T Keep<T>(Imported kind, T known)
    {
        Report.Kept[kind]++;
        return known;
    }

    public void LeaveOut(string title, string why) => Report.LeftOut.Add($"{title}: {why}");

    public void Remark(string title, string what) => Report.Remarks.Add($"{title}: {what}");
}
