using System.Diagnostics;
using Mynah.Runner.Host;

namespace Mynah.Runner.Git;

/// <summary>Runs git in a folder. It never runs a hook, asks a question or refreshes an index in passing.</summary>
public sealed record GitCommand(string Directory)
{
    // A hook that calls Mynah has these set, and they would point every call at that hook's repository.
    private static readonly string[] Inherited =
    [
        "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR", "GIT_PREFIX",
        "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_NAMESPACE", "GIT_QUARANTINE_PATH",
    ];

    private static readonly string[] Settings =
    [
        "core.hooksPath=/dev/null", "core.fsmonitor=false", "gc.auto=0", "maintenance.auto=false",
    ];

    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    /// <summary>Each is <c>key=value</c>.</summary>
    public IReadOnlyList<string> Config { get; init; } = [];

    /// <summary>The permissions that its files lack; null for this process's umask.</summary>
    public UnixFileMode? Umask { get; init; }

    /// <summary>Without the user's and the system's config, so that no filter or credential helper runs.</summary>
    public static GitCommand Isolated(string directory) => new(directory)
    {
        Variables =
        [
            ("GIT_CONFIG_GLOBAL", "/dev/null"), ("GIT_CONFIG_NOSYSTEM", "1"), ("GIT_ATTR_NOSYSTEM", "1"),
            ("GIT_CONFIG_COUNT", "0"), ("GIT_CONFIG_PARAMETERS", ""),
        ],

        // A reflog would tell steps the names of this machine and its user.
        Config = ["core.attributesFile=/dev/null", "core.logAllRefUpdates=false"],
    };

    /// <summary>With the author and committer of the commits that it makes.</summary>
    public GitCommand As(string name, string email, string date) => this with
    {
        Variables =
        [
            .. Variables,
            ("GIT_AUTHOR_NAME", name), ("GIT_AUTHOR_EMAIL", email), ("GIT_AUTHOR_DATE", date),
            ("GIT_COMMITTER_NAME", name), ("GIT_COMMITTER_EMAIL", email), ("GIT_COMMITTER_DATE", date),
        ],
    };

    public Task<CommandResult> TryAsync(IEnumerable<string> arguments, CancellationToken cancel, string input = "")
    {
        var settings = Settings.Concat(Config).SelectMany(setting => new[] { "-c", setting });
        var start = new ProcessStartInfo("git", settings.Concat(arguments)) { WorkingDirectory = Directory };
        if (Umask is { } umask && Command.Find("git") is { } git)
        {
            string[] shell = ["-c", $"umask {Convert.ToString((int)umask, 8)}; exec \"$0\" \"$@\"", git];
            start = new ProcessStartInfo("/bin/sh", shell.Concat(start.ArgumentList)) { WorkingDirectory = Directory };
        }

        Array.ForEach(Inherited, name => start.Environment.Remove(name));
        start.Environment["GIT_TERMINAL_PROMPT"] = "0";
        start.Environment["GIT_OPTIONAL_LOCKS"] = "0";
        start.Environment["LC_ALL"] = "C";
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Command.RunAsync(start, input, cancel);
    }

    /// <summary>The output without its last line end.</summary>
    public async Task<string> RunAsync(IReadOnlyList<string> arguments, CancellationToken cancel, string input = "")
    {
        var result = await TryAsync(arguments, cancel, input);
        return result.Succeeded
            ? result.Output.TrimEnd('\n')
            : throw new StepException(Fault.System, $"git {arguments[0]} failed: {result.Errors}");
    }

    /// <summary>Null if git has no answer.</summary>
    public async Task<string?> AskAsync(IReadOnlyList<string> arguments, CancellationToken cancel) =>
        await TryAsync(arguments, cancel) is { Succeeded: true } result ? result.Output.TrimEnd('\n') : null;

    public async Task<bool> IgnoresAsync(string path, CancellationToken cancel) =>
        (await TryAsync(["check-ignore", "--quiet", "--", $"./{path}"], cancel)).Succeeded;

    /// <summary>For a command that was given <c>-z</c>.</summary>
    public async Task<string[]> ListAsync(IReadOnlyList<string> arguments, CancellationToken cancel) =>
        (await RunAsync(arguments, cancel)).Split('\0', StringSplitOptions.RemoveEmptyEntries);
}
