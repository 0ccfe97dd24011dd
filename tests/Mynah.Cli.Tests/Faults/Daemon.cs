namespace Mynah.Cli.Tests.Faults;

/// <summary>A server, an agent or a proxy as a process of its own, whose log can be read while it runs.</summary>
internal sealed class Daemon(Workplace place, string logFile, string[] command) : IDisposable
{
    private const string Logged = "exec \"$@\" >>\"$0\" 2>&1";

    private bool _isDisposed;

    public Call Process { get; } = new(place.Describe("sh", ["-c", Logged, logFile, .. command]), input: "");

    public string Log => File.Exists(logFile) ? File.ReadAllText(logFile) : "";

    public Task AwaitLogAsync(string text) => Eventually.TrueAsync(() => Log.Contains(text), text);

    public Task KillAsync()
    {
        Process.Signal("KILL");
        return Process.ExitCodeAsync();
    }

    /// <summary>Kills it with all that it has started, as a power cut would.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            Process.Dispose();
        }
    }
}
