using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Mynah.Server.Git;

internal sealed class GitException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A run of git that reads no config of the machine's, runs no hook, and sees none of the server's secrets.</summary>
internal sealed record GitProcess(string Directory, IReadOnlyList<string> Arguments)
{
    private static readonly string[] Passed =
        ["PATH", "TMPDIR", "http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY", "no_proxy", "NO_PROXY", "SSL_CERT_FILE"];

    private static readonly string[] Settings =
    [
        "core.hooksPath=/dev/null", "core.fsync=committed,reference", "gc.auto=0", "maintenance.auto=false",
        "safe.directory=*",
    ];

    /// <summary>Each is <c>key=value</c>. They show in the list of processes, so none may be secret.</summary>
    public IReadOnlyList<string> Config { get; init; } = [];

    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    public Stream Input { get; init; } = Stream.Null;

    /// <summary>Copies its output to a stream as it comes.</summary>
    /// <exception cref="GitException">It failed; the message is git's.</exception>
    public async Task RunAsync(Stream output, CancellationToken cancel)
    {
        using var process = Start();
        await using var stop = cancel.Register(() => process.Kill(entireProcessTree: true));
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        var feeding = FeedAsync(process.StandardInput.BaseStream, cancel);
        try
        {
            await process.StandardOutput.BaseStream.CopyToAsync(output, cancel);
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
            throw new GitException($"git {Arguments[0]} failed: {(await errors).Trim()}");
        }
    }

    /// <summary>Its output, without the last line end.</summary>
    public async Task<string> ReadAsync(CancellationToken cancel)
    {
        using var output = new MemoryStream();
        await RunAsync(output, cancel);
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
        var settings = Settings.Concat(Config).SelectMany(setting => new[] { "-c", setting });
        var start = new ProcessStartInfo("/usr/bin/env", ["git", .. settings, .. Arguments])
        {
            WorkingDirectory = Directory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        var inherited = Passed.Select(name => (Name: name, Value: Environment.GetEnvironmentVariable(name) ?? ""));
        (string Name, string Value)[] own =
            [("GIT_CONFIG_GLOBAL", "/dev/null"), ("GIT_CONFIG_NOSYSTEM", "1"), ("GIT_TERMINAL_PROMPT", "0"), ("LC_ALL", "C")];
        foreach (var (name, value) in inherited.Where(variable => variable.Value.Length > 0).Concat(own).Concat(Variables))
        {
            start.Environment[name] = value;
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new GitException($"git cannot be started: {error.Message}", error);
        }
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
