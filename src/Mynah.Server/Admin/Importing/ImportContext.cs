namespace Mynah.Server.Admin.Importing;

/// <summary>The transaction that imports everything except the pipelines.</summary>
internal sealed record ImportContext(WoodpeckerDatabase Source, Transaction Transaction, ImportReport Report)
{
    /// <summary>
    /// Imports one item. Returns null if it was imported before and deleted since, or fails validation.
    /// </summary>
    /// <param name="kind">The report's counter for the item.</param>
    /// <param name="title">The item's name in the report.</param>
    /// <param name="key">A permanent key, unique within its kind.</param>
    /// <param name="add">Stores the item. It must validate before it writes.</param>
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
        catch (DomainException refusal)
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
