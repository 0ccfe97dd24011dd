using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Mynah.Git;

/// <summary>A run of git that reads no config of the machine's, runs no hook, and inherits no secret.</summary>
public sealed record GitProcess(string Directory, IReadOnlyList<string> Arguments)
{
    private const int MaxAnswerBytes = 64 << 20;
    private const int MaxErrorLength = 2000;

    private static readonly string[] Inherited =
        ["PATH", "TMPDIR", "http_proxy", "https_proxy", "HTTPS_PROXY", "no_proxy", "NO_PROXY"];

    private static readonly string[] Settings =
    [
        "core.hooksPath=/dev/null", "core.fsync=committed,reference", "maintenance.auto=false", "gc.autoDetach=false",
        "safe.directory=*",
    ];

    private static readonly (string Name, string Value)[] Isolation =
    [
        ("GIT_CONFIG_GLOBAL", "/dev/null"), ("GIT_CONFIG_NOSYSTEM", "1"), ("GIT_TERMINAL_PROMPT", "0"), ("LC_ALL", "C"),

        // Without a home, curl would look the user's up, and read the .netrc in it.
        ("HOME", "/dev/null"),

        // A pushed refs/replace/… would show the planner other files than the agent checks out.
        ("GIT_NO_REPLACE_OBJECTS", "1"),
    ];

    /// <summary>Each is <c>key=value</c>. They show in the list of processes, so none may be secret.</summary>
    public IReadOnlyList<string> Config { get; init; } = [];

    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    public Stream Input { get; init; } = Stream.Null;

    /// <summary>The system ends it as soon as it writes a larger file.</summary>
    public long? MaxFileBytes { get; init; }

    /// <summary>Another program to run as git would be, such as the ssh that git itself uses.</summary>
    internal string? Program { get; init; }

    /// <summary>Copies its output to a stream as it comes.</summary>
    /// <exception cref="GitException">It failed; the message is git's.</exception>
    public Task RunAsync(Stream output, CancellationToken cancel) =>
        RunAsync(answer => answer.CopyToAsync(output, cancel), cancel);

    /// <summary>Its output, without the last line end.</summary>
    public async Task<string> ReadAsync(CancellationToken cancel)
    {
        using var output = new MemoryStream();
        await RunAsync(answer => Streams.CopyAsync(answer, output, MaxAnswerBytes, "git's answer", cancel), cancel);
        return Encoding.UTF8.GetString(output.GetBuffer(), 0, (int)output.Length).TrimEnd('\n');
    }

    /// <summary>Null if git has no answer.</summary>
    public async Task<string?> TryReadAsync(CancellationToken cancel)
    {
        try
        {
            return await ReadAsync(cancel);
        }
        catch (GitException error) when (error.InnerException is null)
        {
            return null;
        }
    }

    /// <summary>For a conversation with it; the caller ends it.</summary>
    public Process Start()
    {
        string[] launcher = MaxFileBytes is { } bytes
            ? ["/bin/sh", "-c", $"ulimit -c 0; ulimit -f {(bytes + 511) / 512}; exec \"$@\"", "sh"]
            : [];
        var settings = Settings.Concat(Config).SelectMany(setting => new[] { "-c", setting });
        string[] command = [.. launcher, Find(Program ?? "git"), .. Program is null ? settings : [], .. Arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Directory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        foreach (var (name, value) in Surroundings().Concat(Isolation).Concat(Variables))
        {
            start.Environment[name] = value;
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw Unstartable(error);
        }
    }

    /// <summary>Without its variables, which may hold credentials.</summary>
    public override string ToString() => $"git {Arguments[0]} in {Directory}";

    /// <summary>.NET would look in the current folder first.</summary>
    private static string Find(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "/usr/bin:/bin")
        .Split(':')
        .Select(folder => Path.Combine(folder, program))
        .FirstOrDefault(path => Path.IsPathRooted(path) && File.Exists(path))
        ?? throw Unstartable(new FileNotFoundException($"{program} is not installed"));

    private static GitException Unstartable(Exception cause) => new($"git cannot be started: {cause.Message}", cause);

    private IEnumerable<(string Name, string Value)> Surroundings()
    {
        (string Name, string? Value)[] all =
        [
            .. Inherited.Select(name => (name, Environment.GetEnvironmentVariable(name))),

            // So that git trusts the authorities that .NET trusts.
            ("GIT_SSL_CAINFO", Environment.GetEnvironmentVariable("SSL_CERT_FILE")),

            // In a damaged repository, git would otherwise go on to work on one that lies around it.
            ("GIT_CEILING_DIRECTORIES", Path.GetDirectoryName(Directory)),
        ];
        return all.Where(one => !string.IsNullOrEmpty(one.Value)).Select(one => (one.Name, one.Value!));
    }

    private async Task RunAsync(Func<Stream, Task> read, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        using var process = Start();
        await using var stop = cancel.Register(() => process.Kill(entireProcessTree: true));
        var errors = ReadErrorsAsync(process.StandardError);
        var feeding = FeedAsync(process.StandardInput.BaseStream, cancel);
        try
        {
            await read(process.StandardOutput.BaseStream);
        }
        catch
        {
            process.Kill(entireProcessTree: true);
            throw;
        }
        finally
        {
            await process.WaitForExitAsync(CancellationToken.None);
        }

        await feeding;
        cancel.ThrowIfCancellationRequested();
        if (process.ExitCode != 0)
        {
            throw new GitException($"{Program ?? $"git {Arguments[0]}"} failed: {await errors}");
        }
    }

    /// <summary>The end of them, since another server can make git print without limit.</summary>
    private static async Task<string> ReadErrorsAsync(StreamReader errors)
    {
        var (text, buffer) = (new StringBuilder(), new char[MaxErrorLength]);
        while (await errors.ReadAsync(buffer) is > 0 and var count)
        {
            text.Append(buffer, 0, count).Remove(0, Math.Max(text.Length - MaxErrorLength, 0));
        }

        return text.ToString().Trim();
    }

    private async Task FeedAsync(Stream input, CancellationToken cancel)
    {
        try
        {
            await using (input)
            {
                await Input.CopyToAsync(input, cancel);
            }
        }
        catch (IOException)
        {
            // It ended without reading all of it; its exit code tells the rest.
        }
    }
}
