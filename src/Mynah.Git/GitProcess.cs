using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Mynah.Git;

public sealed record GitResult(int ExitCode, string Output, string Errors)
{
    public bool Succeeded => ExitCode == 0;
}

/// <summary>One git command. Every git process of Mynah is started here.</summary>
public sealed record GitProcess(string Directory, IReadOnlyList<string> Arguments)
{
    private const int MaxAnswerBytes = 64 << 20;
    private const int MaxErrorLength = 2000;

    public GitIsolation Isolation { get; init; } = GitIsolation.Full;

    /// <summary>Settings as <c>key=value</c>. The process list shows them, so they must not be secret.</summary>
    public IReadOnlyList<string> Config { get; init; } = [];

    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    public Stream Input { get; init; } = Stream.Null;

    /// <summary>The kernel kills git if it writes a larger file.</summary>
    public long? MaxFileBytes { get; init; }

    /// <summary>Null keeps this process's umask.</summary>
    public UnixFileMode? Umask { get; init; }

    /// <summary>Runs another program, such as ssh, in git's environment.</summary>
    internal string? Program { get; init; }

    /// <summary>Adds an HTTP header through the environment, which other users cannot read.</summary>
    public GitProcess WithHeader(string header) => this with
    {
        Variables =
        [
            .. Variables,
            ("GIT_CONFIG_COUNT", "1"), ("GIT_CONFIG_KEY_0", "http.extraHeader"), ("GIT_CONFIG_VALUE_0", header),
        ],
    };

    /// <summary>Returns the exit code and both streams, with no size limit. Throws only if git cannot start.</summary>
    public async Task<GitResult> CaptureAsync(CancellationToken cancel)
    {
        using var output = new MemoryStream();
        var (code, errors) = await ExecuteAsync(stdout => stdout.CopyToAsync(output, cancel), int.MaxValue, cancel);
        return new GitResult(code, Encoding.UTF8.GetString(output.GetBuffer(), 0, (int)output.Length), errors);
    }

    /// <summary>Streams git's output to <paramref name="output"/>.</summary>
    /// <exception cref="GitException">Git failed. The message includes its stderr.</exception>
    public Task RunAsync(Stream output, CancellationToken cancel) =>
        RunAsync(answer => answer.CopyToAsync(output, cancel), cancel);

    /// <summary>Returns git's output without trailing newlines.</summary>
    public async Task<string> ReadAsync(CancellationToken cancel)
    {
        using var output = new MemoryStream();
        await RunAsync(answer => Streams.CopyAsync(answer, output, MaxAnswerBytes, "git's answer", cancel), cancel);
        return Encoding.UTF8.GetString(output.GetBuffer(), 0, (int)output.Length).TrimEnd('\n');
    }

    /// <summary>Like <see cref="ReadAsync"/>, but returns null if git fails.</summary>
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

    /// <summary>Starts git for interactive use. The caller must end the process.</summary>
    public Process Start()
    {
        var setup = (MaxFileBytes is { } bytes ? $"ulimit -c 0; ulimit -f {(bytes + 511) / 512}; " : "")
            + (Umask is { } umask ? $"umask {Convert.ToString((int)umask, 8)}; " : "");
        string[] launcher = setup.Length == 0 ? [] : ["/bin/sh", "-c", setup + "exec \"$@\"", "sh"];
        var settings = GitEnvironment.Settings(Isolation).Concat(Config).SelectMany(setting => new[] { "-c", setting });
        string[] command = [.. launcher, Find(Program ?? "git"), .. Program is null ? settings : [], .. Arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Directory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        GitEnvironment.Apply(start.Environment, Isolation, Directory);
        foreach (var (name, value) in Variables)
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

    /// <summary>Omits the variables, which may contain credentials.</summary>
    public override string ToString() => $"git {Arguments.ElementAtOrDefault(0)} in {Directory}";

    private static string Find(string program) =>
        Programs.Find(program) ?? throw Unstartable(new FileNotFoundException($"{program} is not installed"));

    private static GitException Unstartable(Exception cause) => new($"git cannot be started: {cause.Message}", cause);

    private async Task RunAsync(Func<Stream, Task> read, CancellationToken cancel)
    {
        if (await ExecuteAsync(read, MaxErrorLength, cancel) is (not 0, var errors))
        {
            throw new GitException($"{Program ?? $"git {Arguments[0]}"} failed: {errors}");
        }
    }

    private async Task<(int ExitCode, string Errors)> ExecuteAsync(
        Func<Stream, Task> read,
        int maxErrorLength,
        CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        using var process = Start();
        await using var stop = cancel.Register(() => process.Kill(entireProcessTree: true));
        var errors = ReadErrorsAsync(process.StandardError, maxErrorLength);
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
        return (process.ExitCode, await errors);
    }

    /// <summary>Keeps only the end of stderr, because a remote server can make git print without limit.</summary>
    private static async Task<string> ReadErrorsAsync(StreamReader errors, int maxLength)
    {
        var (text, buffer) = (new StringBuilder(), new char[MaxErrorLength]);
        while (await errors.ReadAsync(buffer) is > 0 and var count)
        {
            text.Append(buffer, 0, count).Remove(0, Math.Max(text.Length - maxLength, 0));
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
            // Git exited without reading all of its input. The exit code reports any failure.
        }
    }
}
