using Mynah.Server.Admin.Importing;
using Mynah.Server.Directory.Access;
using Mynah.Server.Forges;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Host;

using Directory = System.IO.Directory;

/// <summary>
/// Imports a Woodpecker 3 installation into a stopped server. Existing data is never changed, so the import may be
/// repeated, and resumes where it was interrupted.
/// </summary>
/// <param name="Source">Woodpecker's SQLite file, or its PostgreSQL URL.</param>
/// <param name="Target">The options that locate Mynah's data and encryption key.</param>
public sealed record WoodpeckerImport(string Source, ServerOptions Target)
{
    public bool IsDryRun { get; init; }

    /// <summary>Whether the server may call the forges with the tokens that users gave to Woodpecker.</summary>
    public bool TakesTokens { get; init; } = true;

    /// <summary>Where Woodpecker kept its logs, if not in its database.</summary>
    public string? LogFolder { get; init; }

    public Action<string> Progress { get; init; } = _ => { };

    /// <summary>Omits the source, which may contain a password.</summary>
    public override string ToString() => $"an import into {Target}";

    /// <exception cref="ImportException">The import was refused, or a database failed.</exception>
    public async Task<ImportReport> RunAsync(CancellationToken cancel)
    {
        if (LogFolder is not null && !Directory.Exists(LogFolder))
        {
            throw new ImportException($"{LogFolder} is not a folder");
        }

        await using var source = await WoodpeckerDatabase.OpenAsync(Source, cancel);
        DirectoryInfo? standIn = null;
        try
        {
            standIn = IsDryRun && !await HasTargetAsync(cancel) ? Directory.CreateTempSubdirectory("mynah-") : null;
            var target = standIn is null ? Target : new ServerOptions { DataFolder = standIn.FullName };
            await using var server = await MynahServer.OpenAsync(target, cancel);
            return await ImportAsync(source, server.Services, cancel);
        }
        catch (StartupException error)
        {
            throw new ImportException(error.Message);
        }
        catch (DbException error)
        {
            var why = Database.IsFull(error) ? "the disk is full" : error.Message;
            throw new ImportException($"cannot write to Mynah's database: {why}. A repeat goes on from here");
        }
        finally
        {
            standIn?.Delete(recursive: true);
        }
    }

    /// <summary>Checks for the target database without creating or migrating it, as a dry run requires.</summary>
    private async Task<bool> HasTargetAsync(CancellationToken cancel)
    {
        var folder = Target.FolderAt(Target.DataFolder);
        await using var database = Database.Of(Target.Database, folder, Target.Clock, new Signals());
        var applied = await Migrator.PeekAsync(database, folder, cancel);
        return applied.Count == 0 || applied.Count >= Migrator.Scripts.Count
            ? applied.Count > 0
            : throw new ImportException($"{database} is from an earlier Mynah; start this one on it once");
    }

    private async Task<ImportReport> ImportAsync(
        WoodpeckerDatabase source,
        IServiceProvider services,
        CancellationToken cancel)
    {
        var (database, report) = (services.GetRequiredService<Database>(), new ImportReport());
        if (await database.PeersAsync() is { Count: > 0 })
        {
            throw new ImportException($"a server is running on {database}; stop it first");
        }

        Progress("users, repositories and secrets");
        await (IsDryRun ? DryRunAsync() : ApplyAsync());
        return report;

        async Task ApplyAsync()
        {
            var history = await database.WriteAsync(write =>
                ImportSettingsAsync(new ImportContext(source, write, report), services));
            await history.RunAsync(work => database.WriteAsync(work), new LogImport(source, LogFolder, report), cancel);
        }

        async Task DryRunAsync()
        {
            try
            {
                await database.WriteAsync(async transaction =>
                {
                    var history = await ImportSettingsAsync(new ImportContext(source, transaction, report), services);
                    await history.RunAsync(work => work(transaction), logs: null, cancel);
                    throw new DryRunEnd();
                });
            }
            catch (DryRunEnd)
            {
                // The exception has rolled the transaction back.
            }
        }
    }

    private async Task<HistoryImport> ImportSettingsAsync(ImportContext import, IServiceProvider services)
    {
        var forges = new ForgeImport(import, services.GetRequiredService<ForgeStore>());
        var users = new UserImport(import, forges, TakesTokens ? services.GetRequiredService<OAuth>() : null);
        var organisations = new OrganisationImport(import, forges);
        var repositories = new RepositoryImport(import, forges, users, organisations, services);
        var history = new HistoryImport(import.Source, repositories.All, import.Report, Progress);
        await forges.RunAsync();
        await users.RunAsync();
        await organisations.RunAsync();
        await repositories.RunAsync();
        await users.EnsureAdministratorAsync();
        await new SecretImport(import, organisations, repositories, services.GetRequiredService<Sealer>()).RunAsync();
        await new CronImport(import, users, repositories).RunAsync();
        await history.ReserveNumbersAsync(import.Transaction);
        await NoteTheRestAsync(import);

        var counts = import.Report.Added.Where(kind => kind.Value > 0).Select(kind => $"{kind.Key}: {kind.Value}");
        await import.Transaction.AuditAsync("", "import.woodpecker", "installation", string.Join(", ", counts));
        return history;
    }

    private async Task NoteTheRestAsync(ImportContext import)
    {
        import.LeaveOut("API tokens and sessions", "users sign in again, and make new tokens");
        if (await import.Source.CountAsync("agents") is > 0 and var agents)
        {
            import.LeaveOut($"agents ({agents})", "those with the shared secret come by themselves; register others");
        }

        if (LogFolder is null
            && await import.Source.RowsAsync("SELECT id FROM log_entries LIMIT 1") is []
            && await import.Source.RowsAsync("SELECT id FROM steps LIMIT 1") is not [])
        {
            import.LeaveOut("logs", "the database has none; --logs names Woodpecker's LOG_STORE_FILE_PATH");
        }
    }

    private sealed class DryRunEnd : Exception;
}
