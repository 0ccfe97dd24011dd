using Mynah.Runner.Git;

namespace Mynah.Cli.Connecting;

/// <summary>The remotes of the checkout that the command was typed in.</summary>
internal static class Remotes
{
    /// <summary>With "origin" first; none outside a checkout.</summary>
    public static async Task<List<RemoteUrl>> ReadAsync(CancellationToken cancel)
    {
        string[] question = ["config", "--null", "--get-regexp", @"^remote\..*\.(push)?url$"];
        var entries = await new GitCommand(Environment.CurrentDirectory).AskAsync(question, cancel) ?? "";
        return
        [
            .. entries.Split('\0', StringSplitOptions.RemoveEmptyEntries)
                .Select(entry => entry.Split('\n', 2))
                .OrderBy(entry => entry[0] != "remote.origin.url")
                .Select(entry => RemoteUrl.Parse(entry[^1]))
                .OfType<RemoteUrl>(),
        ];
    }

    /// <summary>The name of the repository, if the remote is hosted on that server.</summary>
    public static string? NameOn(this RemoteUrl remote, string server)
    {
        var (address, prefix) = ($"{remote.Site}/{remote.Path}", $"{server}/git/");
        return address.StartsWith(prefix, StringComparison.Ordinal) ? address[prefix.Length..] : null;
    }
}
