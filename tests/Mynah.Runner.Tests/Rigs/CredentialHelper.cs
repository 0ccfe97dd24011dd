namespace Mynah.Runner.Tests.Rigs;

/// <summary>A Docker credential helper on the PATH that knows one address.</summary>
internal sealed class CredentialHelper : IDisposable
{
    private static readonly Lock PathLock = new();

    private readonly TemporaryFolder _folder = new();

    public CredentialHelper(string address, string user, string secret)
    {
        _folder.Write($"docker-credential-{Name}", $$"""
            #!/bin/sh
            [ "$1 $(cat)" = "get {{address}}" ] && echo '{"Username": "{{user}}", "Secret": "{{secret}}"}'
            """);

        // A copy by another process: one that this process has had open for writing may be too busy to run.
        Tool.Run(_folder.Path, "sh", "-ec", "mkdir bin; install docker-credential-* bin");
        ChangePath(path => $"{path}:{_folder["bin"]}");
    }

    public string Name { get; } = Guid.NewGuid().ToString("N");

    public void Dispose()
    {
        ChangePath(path => path.Replace($":{_folder["bin"]}", ""));
        _folder.Dispose();
    }

    private static void ChangePath(Func<string, string> change)
    {
        lock (PathLock)
        {
            Environment.SetEnvironmentVariable("PATH", change(Environment.GetEnvironmentVariable("PATH")!));
        }
    }
}
