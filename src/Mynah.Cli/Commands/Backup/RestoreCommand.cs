using System.CommandLine;
using Mynah.Cli.Terminals;
using Mynah.Server.Admin.Backups;
using static Mynah.Cli.Commands.Options;

namespace Mynah.Cli.Commands;

internal sealed class RestoreCommand : Command
{
    private readonly DataOptions _location;
    private readonly Argument<string> _file = new("FILE") { Description = "What \"mynah backup\" wrote" };
    private readonly Option<bool> _force = Flag("--force", "Move existing data in the folder and the database aside");

    public RestoreCommand()
        : base("restore", "Make a server's data folder from a backup")
    {
        _location = new DataOptions(this);
        Arguments.Add(_file);
        Add(_force);
        SetAction(ServerBinary.IsSeparate ? ServerBinary.ExecAsync : RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        var restore = new Restore(_location.Data(given), DataOptions.FileOf(given, _file))
        {
            MayReplace = given.GetValue(_force),
        };
        var restored = await DataOptions.MapErrorsAsync(_location.Storage.Apply(given, restore).RunAsync(cancel));
        var what = $"the backup of {restored.Taken.UtcDateTime:u} ({DataOptions.Describe(restored.Summary)})";
        if (restored.AwaitsRestart)
        {
            Messages.Result($"Staged {what}. Restart the server to apply it");
            Messages.Note(
                "until then the server goes on with its present data; "
                + $"to cancel the restore, delete {Path.Combine(restore.DataFolder, "restore")}");
        }
        else
        {
            Messages.Result($"Restored {what} into {restore.DataFolder}");
        }

        if (restored.OldData is { } old)
        {
            Messages.Note($"the data from before is in {old}; delete it once all is well");
        }

        if (restored.OldSchema is { } schema)
        {
            Messages.Note($"the tables from before are in the database's schema {schema}; drop it once all is well");
        }

        if (!restored.Summary.HasKey)
        {
            Messages.Note("the backup holds no encryption key; give the server the key that encrypted its secrets");
        }
    }
}
