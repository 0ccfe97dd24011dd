namespace Mynah.Server.Platform.Data;

/// <param name="Db">The connection to query.</param>
/// <param name="Now">The time of all its changes, in milliseconds since 1970.</param>
/// <param name="Database">The database that it writes to.</param>
internal sealed record Transaction(DbConnection Db, long Now, Database Database)
{
    public HashSet<Notice> Notices { get; } = [];

    /// <summary>The time from which deadlines are counted; see <see cref="SteadyClock"/>.</summary>
    public long SteadyNow => Database.Steady.Now;

    /// <summary>Wakes whoever waits for this, on any server, once the transaction is committed.</summary>
    public void Notify(Topic topic, long id = 0) => Notices.Add(new Notice(topic, id));

    /// <summary>Has the layers above react to a change, within this transaction.</summary>
    public Task PublishAsync<T>(T change) => Database.Handlers.RunAsync(this, change);
}
