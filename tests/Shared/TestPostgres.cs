using System.Diagnostics;

namespace Mynah.Testing;

/// <summary>A private PostgreSQL, which goes when it is disposed or when this process ends, however it ends.</summary>
internal sealed class TestPostgres : IDisposable
{
    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"mynah-postgres-{Guid.NewGuid():N}");
    private readonly Process _guard;

    public TestPostgres(params string[] settings)
    {
        QuickRun.LeaveOut("PostgreSQL");
        Assert.SkipUnless(Tool.IsInstalled("pg_ctlcluster") || Tool.IsInstalled("pg_ctl"), "there is no PostgreSQL");
        string[] guard = ["-c", "trap '' INT TERM; cat; \"$0\" down \"$1\"", Script, _folder];
        _guard = Process.Start(new ProcessStartInfo("sh", guard) { RedirectStandardInput = true })!;
        Url = Tool.Run("/", Script, ["up", _folder, "fsync=off", .. settings]);
    }

    /// <summary>The checkout that these tests were built from.</summary>
    public static string Checkout { get; } = Path.GetFullPath("../../../..", AppContext.BaseDirectory);

    /// <summary>Without a database's name.</summary>
    public string Url { get; }

    private static string Script => Path.Combine(Checkout, "scripts/test-postgres");

    /// <summary>"crash", "stop" or "start".</summary>
    public void Do(string verb) => Tool.Run("/", Script, verb, _folder);

    public void Dispose()
    {
        _guard.StandardInput.Close();
        _guard.WaitForExit();
        _guard.Dispose();
    }
}
