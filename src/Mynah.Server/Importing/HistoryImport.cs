using Mynah.Pipelines.Triggers;
using Mynah.Server.Data;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Importing;

/// <summary>Brings the pipelines that have ended, the oldest first, some in each transaction.</summary>
internal sealed class HistoryImport(
    WoodpeckerDatabase source,
    Dictionary<long, Repository> repositories,
    ImportReport report,
    Action<string> progress)
{
    private const int Batch = 50;
    private const int NumbersShown = 10;

    private readonly Dictionary<(string Repository, string Why), List<long>> _leftOut = [];

    /// <summary>So that no new pipeline takes the number of one that is still to come.</summary>
    public async Task ReserveNumbersAsync(Transaction transaction)
    {
        var rows = await source.RowsAsync("SELECT repo_id, MAX(number) AS last FROM pipelines GROUP BY repo_id");
        foreach (var row in rows.Where(row => repositories.ContainsKey(row.Number("repo_id"))))
        {
            await transaction.Db.ExecuteAsync(
                """
                UPDATE repositories
                SET discarded_pipelines = discarded_pipelines + @last - last_number, last_number = @last
                WHERE id = @Id AND last_number < @last
                """,
                new { repositories[row.Number("repo_id")].Id, last = row.Number("last") });
        }
    }

    /// <param name="write">Runs some work in a transaction.</param>
    /// <param name="logs">Null only to count.</param>
    /// <param name="cancel">Heeded between transactions.</param>
    public async Task RunAsync(Func<Func<Transaction, Task>, Task> write, LogImport? logs, CancellationToken cancel)
    {
        const string Page = "SELECT * FROM pipelines WHERE id > @p0 ORDER BY id LIMIT @p1";

        var (total, done) = (await source.CountAsync("pipelines"), 0L);
        for (var after = 0L; await source.RowsAsync(Page, after, Batch) is [_, ..] rows; after = rows[^1].Id)
        {
            cancel.ThrowIfCancellationRequested();
            await write(async transaction =>
            {
                foreach (var row in rows)
                {
                    await ImportAsync(transaction, row, logs);
                }
            });
            progress($"pipelines: {done += rows.Count} of {Math.Max(total, done)}");
        }

        foreach (var ((repository, why), numbers) in _leftOut)
        {
            var more = numbers.Count > NumbersShown ? $" and {numbers.Count - NumbersShown} more" : "";
            report.LeftOut.Add($"{repository} #{string.Join(", #", numbers.Take(NumbersShown))}{more}: {why}");
        }
    }

    private async Task ImportAsync(Transaction transaction, SourceRow row, LogImport? logs)
    {
        if (repositories.GetValueOrDefault(row.Number("repo_id")) is not { } repository)
        {
            return;
        }

        var number = row.Number("number");
        var created = await transaction.Db.ExecuteScalarAsync<long?>(
            "SELECT created FROM pipelines WHERE repository_id = @Id AND number = @number",
            new { repository.Id, number });
        if (created == (row.Time("created") ?? 0))
        {
            report.Kept[Imported.Pipelines]++;
        }
        else if (Validate(row, isTaken: created is not null) is { } why)
        {
            _leftOut.TryAdd((repository.FullName, why), []);
            _leftOut[(repository.FullName, why)].Add(number);
        }
        else
        {
            report.Added[Imported.Pipelines]++;
            if (logs is not null)
            {
                await new PipelineImport(source, transaction, logs).AddAsync(repository, row);
            }
        }
    }

    private static string? Validate(SourceRow row, bool isTaken) => row switch
    {
        _ when isTaken => "a pipeline that ran here has that number",
        _ when row.Number("number") < 1 => "the number is not valid",
        _ when PastRuns.EndOf(row.Text("status")) is null => "it has not ended",
        _ when EventKinds.Parse(row.Text("event")) is null => "its event is not known",
        _ => null,
    };
}
