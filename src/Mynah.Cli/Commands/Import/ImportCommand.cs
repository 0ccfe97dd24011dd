using System.CommandLine;
using System.Diagnostics;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Admin.Importing;
using Mynah.Server.Host;
using Mynah.Server.Platform.Options;
using static Mynah.Cli.Commands.Options;

namespace Mynah.Cli.Commands;

/// <summary><c>mynah import woodpecker</c>.</summary>
internal sealed class ImportCommand : Command
{
    private static readonly TimeSpan ProgressPause = TimeSpan.FromSeconds(2);

    private readonly DataOptions _location;
    private readonly Setting<byte[]> _key = new("encryption-key", Values.Key);
    private readonly Setting<string> _logs = new("logs", Values.Text) { LegacyName = "LOG_STORE_FILE_PATH" };
    private readonly Option<bool> _dryRun = Flag("--dry-run", "Report what would be imported, and store nothing");
    private readonly Option<bool> _noTokens = Flag("--no-tokens", "For a trial: leave out users' tokens for the forge");

    private readonly Argument<string> _database =
        new("DATABASE") { Description = "Woodpecker's SQLite file, or its postgres:// URL. It is only read" };

    private Stopwatch? _sinceProgress;

    public ImportCommand()
        : base("woodpecker", "Bring a Woodpecker 3 installation into a server that is stopped")
    {
        _location = new DataOptions(this);
        _logs.AddTo(this, "DIR", "Woodpecker's folder of logs, if they are not in its database");
        Arguments.Add(_database);
        Array.ForEach<Option>([_dryRun, _noTokens], Add);
        SetAction(ServerBinary.IsSeparate ? ServerBinary.ExecAsync : RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        var target = new ServerOptions { DataFolder = _location.Data(given), EncryptionKey = _key.OrNull(given) };
        var import = new WoodpeckerImport(given.GetRequiredValue(_database), _location.Storage.Apply(given, target))
        {
            IsDryRun = given.GetValue(_dryRun),
            TakesTokens = !given.GetValue(_noTokens),
            LogFolder = _logs.OrNull(given),
            Progress = ShowProgress,
        };
        try
        {
            Messages.Result(string.Join('\n', Describe(await import.RunAsync(cancel), import)));
        }
        catch (ImportException refusal)
        {
            throw new InputException(refusal.Message);
        }
    }

    private void ShowProgress(string line)
    {
        if (_sinceProgress is null || _sinceProgress.Elapsed >= ProgressPause)
        {
            Messages.Note(line);
            _sinceProgress = Stopwatch.StartNew();
        }
    }

    private static IEnumerable<string> Describe(ImportReport report, WoodpeckerImport import)
    {
        static IEnumerable<string> Section(string title, List<string> lines) =>
            lines is [] ? [] : ["", title, .. lines.Select(line => $"  {DiagnosticText.Sanitize(line)}")];

        static string Name(Imported kind) => kind == Imported.CronJobs ? "cron jobs" : $"{kind}".ToLowerInvariant();

        return
        [
            $"{"",-14}{(import.IsDryRun ? "would come" : "imported"),10}  here already",
            .. report.Added.Select(kind => $"{Name(kind.Key),-14}{kind.Value,10}{report.Kept[kind.Key],14}"),
            .. import.IsDryRun ? [] : new[] { $"{"log lines",-14}{report.LogLines,10}" },
            .. Section("Left out", report.LeftOut),
            .. Section("Changed", report.Remarks),
            "",
            import.IsDryRun
                ? "This was a dry run: nothing was stored."
                : "Start the server with the address that Woodpecker had as --host. It then replaces the webhooks.",
        ];
    }
}
