using System.CommandLine;
using Mynah.Cli.Settings;
using Mynah.Server.Admin.Backups;

namespace Mynah.Cli.Commands;

/// <summary>Locates a server's data, using the same options and variables as the server.</summary>
internal sealed class DataOptions(Command command)
{
    private readonly Setting<string> _data = new Setting<string>("data", Values.Text)
        .AddTo(command, "DIR", "The server's data folder. Default: ~/.local/share/mynah/server");

    public StorageSettings Storage { get; } = new(command);

    public static string Describe(BackupSummary summary) =>
        $"{Count(summary.Rows, "row", "rows")}, {Count(summary.Repositories, "git repository", "git repositories")} "
        + $"and {Count(summary.Blobs, "file", "files")} of logs and artifacts";

    public static async Task<T> MapErrorsAsync<T>(Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (BackupException refusal)
        {
            throw new InputException(refusal.Message);
        }
    }

    public static string FileOf(ParseResult given, Argument<string> file) =>
        given.GetValue(file) is [_, ..] path ? path : throw new InputException("FILE: the name is empty");

    public string Data(ParseResult given) => _data.Or(given, UserFolders.Data("server"));

    private static string Count(long count, string one, string many) => $"{count} {(count == 1 ? one : many)}";
}
