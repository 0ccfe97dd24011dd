using System.Text;
using Mynah.Git;

namespace Mynah.Runner.Git;

/// <summary>Runs several commands with one <see cref="GitProcess"/>'s settings, and fails as a step does.</summary>
public static class LocalGit
{
    public static GitProcess AsUser(string directory) => new(directory, []) { Isolation = GitIsolation.None };

    public static GitProcess Isolated(string directory) => new(directory, []) { Isolation = GitIsolation.NoConfig };

    /// <summary>Sets the author and committer of new commits.</summary>
    public static GitProcess As(this GitProcess git, string name, string email, string date) => git with
    {
        Variables =
        [
            .. git.Variables,
            ("GIT_AUTHOR_NAME", name), ("GIT_AUTHOR_EMAIL", email), ("GIT_AUTHOR_DATE", date),
            ("GIT_COMMITTER_NAME", name), ("GIT_COMMITTER_EMAIL", email), ("GIT_COMMITTER_DATE", date),
        ],
    };

    public static async Task<GitResult> TryAsync(
        this GitProcess git,
        IReadOnlyList<string> arguments,
        CancellationToken cancel,
        string input = "")
    {
        using var stdin = new MemoryStream(Encoding.UTF8.GetBytes(input));
        try
        {
            return await (git with { Arguments = arguments, Input = stdin }).CaptureAsync(cancel);
        }
        catch (GitException error)
        {
            throw new StepException(Fault.System, error.Message, error);
        }
    }

    /// <summary>Returns the output without trailing newlines.</summary>
    public static async Task<string> RunAsync(
        this GitProcess git,
        IReadOnlyList<string> arguments,
        CancellationToken cancel,
        string input = "")
    {
        var result = await git.TryAsync(arguments, cancel, input);
        return result.Succeeded
            ? result.Output.TrimEnd('\n')
            : throw new StepException(Fault.System, $"git {arguments[0]} failed: {result.Errors}");
    }

    /// <summary>Returns the output without trailing newlines, or null if git fails.</summary>
    public static async Task<string?> QueryAsync(this GitProcess git, string[] arguments, CancellationToken cancel) =>
        await git.TryAsync(arguments, cancel) is { Succeeded: true } result ? result.Output.TrimEnd('\n') : null;

    /// <summary>Splits the output of a command that was given <c>-z</c>.</summary>
    public static async Task<string[]> ListAsync(this GitProcess git, string[] arguments, CancellationToken cancel) =>
        (await git.RunAsync(arguments, cancel)).Split('\0', StringSplitOptions.RemoveEmptyEntries);

    public static async Task<bool> IgnoresAsync(this GitProcess git, string path, CancellationToken cancel) =>
        (await git.TryAsync(["check-ignore", "--quiet", "--", $"./{path}"], cancel)).Succeeded;
}
