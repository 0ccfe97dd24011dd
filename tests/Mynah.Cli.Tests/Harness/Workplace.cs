using System.Diagnostics;

namespace Mynah.Cli.Tests.Harness;

/// <summary>A user's folder "app", with local state of its own, in which the built program is called.</summary>
internal sealed class Workplace : IDisposable
{
    private static readonly string[] Program = Environment.GetEnvironmentVariable("MYNAH") is [_, ..] other
        ? [other]
        : ["dotnet", SourceTree.PathOf("artifacts/bin/Mynah.Cli/precompiled/mynah.dll")];

    private static readonly string[] Withheld = ["MYNAH_", "WOODPECKER_", "CROW_", "GIT_", "NO_COLOR", "TMUX"];

    private readonly TemporaryFolder _folder = new();

    public Workplace()
    {
        Root = Directory.CreateDirectory(_folder["app"]).FullName;
        Current = Root;
        Variables = new()
        {
            ["XDG_CACHE_HOME"] = _folder["cache"],
            ["DOCKER_HOST"] = $"unix://{_folder["absent.sock"]}",
            ["GIT_CONFIG_GLOBAL"] = "/dev/null",
            ["DOTNET_EnableDiagnostics"] = "0",
            ["PATH"] = $"{_folder["bin"]}:{Environment.GetEnvironmentVariable("PATH")}",
        };
        var launcher = _folder.Write("bin/mynah", $"#!/bin/sh\nexec '{string.Join("' '", Program)}' \"$@\"\n");
        File.SetUnixFileMode(launcher, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    public string Root { get; }

    /// <summary>Where commands are typed.</summary>
    public string Current { get; set; }

    /// <summary>By default they name an engine that is not there.</summary>
    public Dictionary<string, string> Variables { get; }

    public string[] ScratchFolders => Directory.GetFileSystemEntries(_folder["cache/mynah/runs"]);

    /// <summary>A path that is not in the project.</summary>
    public string Beside(string name) => _folder[name];

    public string Write(string name, string text) => _folder.Write($"app/{name}", text);

    /// <summary>A workflow of one step, "s", whose image is a shell.</summary>
    public void WriteScript(string name, string script, string keys = "") => Write(name, $"""
        {keys}
        steps:
          - name: s
            image: sh
            commands:
              - |
                {script}
        """);

    public string Git(params string[] arguments) => Tool.Git(Root, arguments);

    public void Commit(string message = "First commit")
    {
        Git("init", "--quiet");
        Git("add", "--all");
        Git("commit", "--quiet", "--allow-empty", "--message", message);
    }

    public void UseEngine()
    {
        TestEngine.Require();
        Variables.Remove("DOCKER_HOST");
    }

    public Call Start(params string[] arguments) =>
        new(Describe(Program[0], [.. Program[1..], .. arguments]), input: null);

    public async Task<Outcome> RunAsync(params string[] arguments)
    {
        using var call = new Call(Describe(Program[0], [.. Program[1..], .. arguments]), input: "");
        return await call.OutcomeAsync();
    }

    /// <summary>A line for bash, in which "mynah" is the program.</summary>
    public async Task<Outcome> ShellAsync(string line)
    {
        using var call = new Call(Describe("bash", ["-o", "pipefail", "-c", line]), input: "");
        return await call.OutcomeAsync();
    }

    public ProcessStartInfo Describe(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Current };
        foreach (var name in start.Environment.Keys.Where(IsWithheld).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return start;
    }

    public void Dispose() => _folder.Dispose();

    private static bool IsWithheld(string name) =>
        Withheld.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));
}
