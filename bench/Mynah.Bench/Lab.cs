using System.Collections.Concurrent;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Mynah.Bench;

/// <summary>The folder and the processes of one benchmark.</summary>
internal sealed class Lab(string mynah, Dictionary<string, string> options) : IDisposable
{
    private const int KeptLines = 20;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("mynah-bench-");
    private readonly ConcurrentStack<Process> _started = new();

    public static string Image { get; } = Environment.GetEnvironmentVariable("IMAGE") ?? "busybox";

    public string Mynah => mynah;

    /// <summary>The administrator's token, the agents' secret and the encryption key.</summary>
    public string Secret { get; } = RandomNumberGenerator.GetHexString(32);

    public ConcurrentQueue<string> LastOutput { get; } = new();

    public string? Option(string name) => options.GetValueOrDefault(name);

    public int Option(string name, int usual) =>
        Option(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    public string Folder(string name) => _folder.CreateSubdirectory(name).FullName;

    /// <summary>Starts Mynah, and returns the first output line that contains <paramref name="words"/>.</summary>
    public async Task<(Process Process, string Line)> StartAsync(string words, params string[] arguments)
    {
        var process = Launch(_folder.FullName, mynah, arguments);
        var seen = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Note(object sender, DataReceivedEventArgs line)
        {
            LastOutput.Enqueue(line.Data ?? "");
            _ = LastOutput.Count > KeptLines && LastOutput.TryDequeue(out _);
            _ = line.Data?.Contains(words, StringComparison.Ordinal) == true && seen.TrySetResult(line.Data);
        }

        _started.Push(process);
        process.OutputDataReceived += Note;
        process.ErrorDataReceived += Note;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return (process, await seen.Task.WaitAsync(TimeSpan.FromMinutes(1)));
    }

    /// <summary>Runs a program that must succeed, and returns its output.</summary>
    public async Task<string> RunAsync(string folder, string program, params string[] arguments)
    {
        using var process = Launch(folder, program, arguments);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Figures.Require(process.ExitCode == 0, $"{program} {arguments[0]} failed: {await errors}");
        return await output;
    }

    /// <summary>Commits files to a checkout, which is created if needed, and returns its folder.</summary>
    public async Task<string> CommitAsync(string name, params IEnumerable<(string Path, string Text)> files)
    {
        var folder = Folder($"checkouts/{name}");
        foreach (var (path, text) in files)
        {
            new FileInfo(Path.Combine(folder, path)).Directory!.Create();
            await File.WriteAllTextAsync(Path.Combine(folder, path), text);
        }

        const string Commit = "git -c gc.auto=0 -c user.name=Bench -c user.email=bench@example.com commit -qm Change";
        await RunAsync(folder, "sh", "-ec", $"test -d .git || git init -qb main; git add -A; {Commit}");
        return folder;
    }

    /// <summary>
    /// Stops a process gracefully, so that an agent removes its containers and a server closes its database.
    /// </summary>
    public static void Stop(Process process)
    {
        if (!process.HasExited)
        {
            Process.Start("sh", ["-c", $"kill {process.Id}"]).WaitForExit();
            if (!process.WaitForExit(TimeSpan.FromSeconds(20)))
            {
                process.Kill();
            }
        }
    }

    public void Dispose()
    {
        while (_started.TryPop(out var process))
        {
            Stop(process);
        }

        if (Directory.Exists(_folder.FullName))
        {
            _folder.Delete(recursive: true);
        }
    }

    private Process Launch(string folder, string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Inherited settings could point the program at a real installation.
        string[] prefixes = ["MYNAH_", "WOODPECKER_", "CROW_"];
        var inherited = start.Environment.Keys.Where(name => prefixes.Any(name.StartsWith)).ToList();
        inherited.ForEach(name => start.Environment.Remove(name));
        start.Environment["MYNAH_ADMIN_TOKEN"] = Secret;
        start.Environment["MYNAH_AGENT_SECRET"] = $"agent-{Secret}";
        start.Environment["MYNAH_PROMETHEUS_AUTH_TOKEN"] = Secret;
        start.Environment["MYNAH_ENCRYPTION_KEY"] = Convert.ToBase64String(Encoding.ASCII.GetBytes(Secret));
        start.Environment["XDG_CACHE_HOME"] = Folder("cache");
        return Process.Start(start)!;
    }
}
