using System.Diagnostics;
using System.Net.Sockets;

namespace Mynah.Testing;

/// <summary>
/// A server program with a folder and a loopback address of its own. It ends with this process, however that ends.
/// </summary>
internal sealed class TestDaemon : IDisposable
{
    private const int Port = 19000;

    private const string Guard = """trap '' INT TERM; env "$@" >>log 2>&1 & cat; kill -9 $!; wait""";

    private Process? _guard;

    public TestDaemon(string program)
    {
        Tool.Require(program);
        Folder = new TemporaryFolder();
    }

    public TemporaryFolder Folder { get; }

    public string Host { get; } = $"127.{Random.Shared.Next(2, 255)}.{Random.Shared.Next(2, 255)}.3";

    public string Address => $"{Host}:{Port}";

    public string Log => File.Exists(Folder["log"]) ? File.ReadAllText(Folder["log"]) : "";

    /// <summary>Starts a command, which may begin with variables, and waits until it listens.</summary>
    public Task StartAsync(params string[] command)
    {
        _guard = Process.Start(new ProcessStartInfo("sh", ["-c", Guard, "sh", $"HOME={Folder.Path}", .. command])
        {
            WorkingDirectory = Folder.Path,
            RedirectStandardInput = true,
        });
        return Eventually.TrueAsync(AcceptsAsync);
    }

    public void Kill()
    {
        using var guard = Interlocked.Exchange(ref _guard, null);
        guard?.StandardInput.Close();
        guard?.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        TestContext.Current.TestOutputHelper?.WriteLine(Log);
        Folder.Dispose();
    }

    private async Task<bool> AcceptsAsync()
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(Host, Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
