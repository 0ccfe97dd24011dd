using Mynah.Server.Triggers.Cron;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports the cron jobs. Each job first runs at its next tick; missed ticks are dropped.</summary>
internal sealed class CronImport(ImportContext import, UserImport users, RepositoryImport repositories)
{
    public async Task RunAsync()
    {
        foreach (var row in await import.Source.AllAsync("crons"))
        {
            var name = row.Text("name").Trim();
            if (repositories.All.GetValueOrDefault(row.Number("repo_id")) is not { } repository)
            {
                import.LeaveOut($"cron job {name}", "its repository is left out");
            }
            else if (await IsHereAsync(repository.Id, name))
            {
                import.Report.Kept[Imported.CronJobs]++;
            }
            else
            {
                var title = $"cron job {name} of {repository.FullName}";
                await import.AddAsync(Imported.CronJobs, title, $"{repository.Id} {name}", () => AddAsync(row));
            }
        }
    }

    private async Task<bool> IsHereAsync(long repository, string name) =>
        await import.Transaction.Db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM cron_jobs WHERE repository_id = @repository AND name = @name",
            new { repository, name }) > 0;

    private Task<CronJob> AddAsync(SourceRow row)
    {
        var now = import.Transaction.Now;
        var blank = new CronJob
        {
            RepositoryId = repositories.All[row.Number("repo_id")].Id,
            CreatorId = users.IdOf(row.Number("creator_id")),
            TimeZone = "UTC",
            VariablesJson = "{}",
            Created = row.Time("created") ?? now,
        };
        var change = new CronChange(
            row.Text("name"),
            row.Text("schedule"),
            row.Text("timezone"),
            row.Text("branch"),
            Enabled: !row.Has("enabled") || row.Flag("enabled"),
            row.Map("variables"));
        return CronQueries.AddCronJobAsync(import.Transaction, change.Apply(blank, now));
    }
}
