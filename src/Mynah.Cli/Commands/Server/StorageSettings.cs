using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Commands;

/// <summary>The locations of a server's database, blob storage and git repositories.</summary>
internal sealed class StorageSettings(Command command)
{
    private readonly Setting<DatabaseUrl> _database = new Setting<DatabaseUrl>("database", DatabaseUrl.Parse)
        .AddTo(command, "URL", "PostgreSQL, as postgres://USER@HOST/NAME. Default: SQLite, in --data");

    private readonly Setting<string> _storage = new Setting<string>("storage", StorageOptions.ParseStorage)
        .AddTo(command, "DIR|URL", "A folder or s3://BUCKET for logs, caches and artifacts. Default: in --data");

    private readonly Setting<string> _repositories = new Setting<string>("repositories", Folder)
        .AddTo(command, "DIR", "The folder for git. Default: in --data; with PostgreSQL, in --storage DIR");

    public T Apply<T>(ParseResult given, T places)
        where T : StorageOptions => (T)(places with
        {
            Database = _database.OrNull(given),
            Storage = _storage.OrNull(given),
            Repositories = _repositories.OrNull(given),
        });

    private static Parsed<string> Folder(string text) =>
        text.Length == 0 || text.Contains("://") ? new Problem("it must be a folder") : Path.GetFullPath(text);
}
