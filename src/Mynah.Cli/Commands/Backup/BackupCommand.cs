using System.CommandLine;
using Mynah.Cli.Terminals;
using Mynah.Server.Admin.Backups;
using static Mynah.Cli.Commands.Options;

namespace Mynah.Cli.Commands;

internal sealed class BackupCommand : Command
{
    private readonly DataOptions _location;
    private readonly Argument<string> _file = new("FILE") { Description = "The backup to write, a .tar.zst" };
    private readonly Option<bool> _noKey = Flag("--no-key", "Leave out the key that decrypts the secrets");
    private readonly Option<bool> _force = Flag("--force", "Replace FILE if it exists");

    private readonly Option<bool> _allowMissing =
        Flag("--allow-missing", "Continue if logs or artifacts are missing from the storage");

    public BackupCommand()
        : base("backup", "Write a server's data into one file, also while the server runs")
    {
        _location = new DataOptions(this);
        Arguments.Add(_file);
        Array.ForEach<Option>([_noKey, _force, _allowMissing], Add);
        SetAction(ServerBinary.IsSeparate ? ServerBinary.ExecAsync : RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        var backup = new Backup(_location.Data(given), DataOptions.FileOf(given, _file))
        {
            WithKey = !given.GetValue(_noKey),
            MayReplace = given.GetValue(_force),
            AllowsMissing = given.GetValue(_allowMissing),
        };
        var summary = await DataOptions.MapErrorsAsync(_location.Storage.Apply(given, backup).WriteAsync(cancel));
        Messages.Result($"Wrote {backup.File}: {DataOptions.Describe(summary)}");
        Messages.Note(summary.HasKey
            ? "it holds the encryption key, so whoever reads it can read every secret; --no-key leaves the key out"
            : "it does not hold the encryption key; keep that too, or the secrets cannot be decrypted");
        if (summary.MissingBlobs > 0)
        {
            Messages.Warning($"the storage has lost {summary.MissingBlobs} of the files of logs and artifacts");
        }
    }
}
