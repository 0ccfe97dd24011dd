namespace Mynah.Server.Platform.Storage;

using Directory = System.IO.Directory;

/// <summary>
/// Ties a shared database to its git folder and storage, with a randomly named empty file in each. A server with the
/// wrong git folder would treat every branch as deleted, and one with the wrong storage would lose logs.
/// </summary>
internal sealed class InstallationMarker(string repositories, IBlobStore blobs)
{
    public const string Prefix = "installation-";
    public const string Setting = "installation";

    public static Task<string?> FindAsync(DbConnection db) => Settings.FindAsync(db, Setting);

    /// <summary>Writes the markers for a new database, and checks them for an existing one.</summary>
    /// <exception cref="StartupException">The git folder or the storage belongs to another installation.</exception>
    public async Task EnsureAsync(Database database)
    {
        var mark = await database.ReadAsync(FindAsync) ?? await database.WriteAsync(async transaction =>
            await FindAsync(transaction.Db) ?? await AdoptAsync(transaction));
        await CheckAsync(mark);
    }

    public async Task<string> MakeAsync(Transaction transaction)
    {
        var mark = $"{Prefix}{Guid.NewGuid():N}";
        await blobs.CreateAsync(mark, _ => Task.CompletedTask, CancellationToken.None);
        await using (var file = File.Create(Path.Combine(Directory.CreateDirectory(repositories).FullName, mark)))
        {
            file.Flush(flushToDisk: true);
        }

        await Settings.SetAsync(transaction, Setting, mark);
        return mark;
    }

    /// <exception cref="StartupException">The git folder or the storage belongs to another installation.</exception>
    public async Task CheckAsync(string mark)
    {
        if (await blobs.ListAsync(mark, CancellationToken.None) is [])
        {
            throw new StartupException(
                $"{blobs} is not the storage of this database. Give every server the same --storage, a shared folder "
                + $"or s3://…; if that one is lost for good, put an empty file named {mark} into the new one");
        }

        if (!File.Exists(Path.Combine(repositories, mark)))
        {
            throw new StartupException(
                $"{repositories} is not the git folder of this database. Give every server the same shared folder as "
                + $"--repositories; if that one is lost for good, put an empty file named {mark} into the new one");
        }
    }

    /// <summary>
    /// Refuses a git folder that is in use. Repositories are named by id, so a new one would inherit old commits.
    /// </summary>
    private Task<string> AdoptAsync(Transaction transaction) =>
        Directory.Exists(repositories) && Directory.EnumerateDirectories(repositories, "*.git").Any()
            ? throw new StartupException(
                $"the database is new, and {repositories} holds the repositories of another. To move an installation "
                + "to PostgreSQL, use \"mynah backup\" and \"mynah restore --database\"")
            : MakeAsync(transaction);
}
