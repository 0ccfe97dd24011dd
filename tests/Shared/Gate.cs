namespace Mynah.Testing;

/// <summary>Holds a step of the local backend at a command until the test opens it.</summary>
internal sealed class Gate(string path)
{
    /// <summary>The command that waits.</summary>
    public string Wait => $"until test -e {path}; do sleep 0.1; done";

    /// <summary>A command that succeeds only once it is open.</summary>
    public string Check => $"test -e {path}";

    public void Open() => File.WriteAllText(path, "");
}
