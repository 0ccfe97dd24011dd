using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Repositories;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports the finished pipelines, oldest first, in batches of one transaction each.</summary>
internal sealed class HistoryImport(
    WoodpeckerDatabase source,
    Dictionary<long, Repository> repositories,
    ImportReport report,
    Action<string> progress)
{
    private const int Batch = 50;
    private const int NumbersShown = 10;

    private readonly Dictionary<(string Repository, string Why), List<long>> _leftOut = [];

    /// <summary>Keeps new pipelines from taking the numbers of pipelines that are still to be imported.</summary>
    public async Task ReserveNumbersAsync(Transaction transaction)
    {
        var rows = await source.RowsAsync("SELECT repo_id, MAX(number) AS last FROM pipelines GROUP BY repo_id");
        foreach (var row in rows.Where(row => repositories.ContainsKey(row.Number("repo_id"))))
        {
            var repository = repositories[row.Number("repo_id")];
            await RepositoryWriter.ReserveNumbersAsync(transaction, repository.Id, row.Number("last"));
        }
    }

    /// <param name="write">Runs some work in a transaction.</param>
    /// <param name="logs">Null for a dry run, which only counts.</param>
    /// <param name="cancel">Checked between transactions.</param>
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
