using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Harness;

/// <summary>A real terminal, in a tmux server of its own, with a shell in the workplace.</summary>
internal sealed partial class Terminal : IDisposable
{
    private readonly Workplace _app;

    public Terminal(Workplace app, int columns = 100, int rows = 24)
    {
        Tool.Require("tmux");
        _app = app;
        const string Shell = "PS1='> ' HISTFILE= exec bash --norc";
        var start = app.Describe(
            "tmux",
            ["-u", "-f", "/dev/null", "-S", Socket, "new-session", "-d", "-x", $"{columns}", "-y", $"{rows}", Shell]);
        start.Environment["SHELL"] = "/bin/sh";
        using var server = Process.Start(start)!;
        server.WaitForExit();
        Tmux("pipe-pane", $"cat > '{app.Beside("received")}'");
    }

    /// <summary>What it shows and what has scrolled off, with wrapped lines joined again.</summary>
    public string Screen => LineEnds().Replace(Tmux("capture-pane", "-p", "-J", "-S", "-"), "").TrimEnd();

    /// <summary>The bytes that were sent to it.</summary>
    public string Received => File.Exists(_app.Beside("received")) ? File.ReadAllText(_app.Beside("received")) : "";

    private string Socket => _app.Beside("tmux");

    /// <summary>Types a command whose end <see cref="EndAsync"/> waits for.</summary>
    public async Task StartAsync(string command)
    {
        File.WriteAllText(
            _app.Beside("command"),
            $"echo BEGIN; modes=$(stty -g); {command}; echo \"exit=$? $([ $modes = $(stty -g) ] && echo sane) END\"");
        await ShowsAsync(">");
        Type(". ../command");
    }

    /// <summary>Checks the exit code, and that the terminal's modes are as before. Gives what was left shown.</summary>
    public async Task<string> EndAsync(int exitCode)
    {
        await ShowsAsync(" END");
        await Eventually.TrueAsync(() => Received.Contains(" END"));
        var screen = Screen;
        Assert.True(screen.Contains($"exit={exitCode} sane END"), screen);
        return screen[(screen.IndexOf("BEGIN\n", StringComparison.Ordinal) + "BEGIN\n".Length)..];
    }

    public void Type(string line) => Tmux("send-keys", "-l", line + "\r");

    public void Press(string key) => Tmux("send-keys", key);

    public async Task ShowsAsync(string text)
    {
        await Eventually.TrueAsync(() => Screen is var screen && (screen.Contains(text) || screen.Contains(" END")));
        Assert.True(Screen.Contains(text), $"\"{text}\" is not on the screen:\n{Screen}");
    }

    public void Dispose() => Tmux("kill-server");

    private string Tmux(params string[] arguments) => Tool.Run("/", "tmux", ["-u", "-S", Socket, .. arguments]);

    [GeneratedRegex(" +$", RegexOptions.Multiline)]
    private static partial Regex LineEnds();
}
