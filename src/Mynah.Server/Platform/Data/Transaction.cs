namespace Mynah.Server.Platform.Data;

/// <param name="Db">The connection to query.</param>
/// <param name="Now">The time of the transaction's changes, in Unix milliseconds.</param>
/// <param name="Database">The database being written.</param>
internal sealed record Transaction(DbConnection Db, long Now, Database Database)
{
    public HashSet<Notice> Notices { get; } = [];

    /// <summary>The time from which deadlines are counted; see <see cref="SteadyClock"/>.</summary>
    public long SteadyNow => Database.Steady.Now;

    /// <summary>Wakes the topic's subscribers on all servers after the transaction commits.</summary>
    public void Notify(Topic topic, long id = 0) => Notices.Add(new Notice(topic, id));

    /// <summary>Runs the higher layers' handlers for a change, inside this transaction.</summary>
    public Task PublishAsync<T>(T change) => Database.Handlers.RunAsync(this, change);
}
