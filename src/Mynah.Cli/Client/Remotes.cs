using Mynah.Runner.Git;

namespace Mynah.Cli.Client;

/// <summary>The git remotes of the checkout in the current folder.</summary>
internal static class Remotes
{
    /// <summary>Returns the remotes with "origin" first, or an empty list outside a checkout.</summary>
    public static async Task<List<RemoteUrl>> ReadAsync(CancellationToken cancel)
    {
        string[] question = ["config", "--null", "--get-regexp", @"^remote\..*\.(push)?url$"];
        var entries = await LocalGit.AsUser(Environment.CurrentDirectory).QueryAsync(question, cancel) ?? "";
        return
        [
            .. entries.Split('\0', StringSplitOptions.RemoveEmptyEntries)
                .Select(entry => entry.Split('\n', 2))
                .OrderBy(entry => entry[0] != "remote.origin.url")
                .Select(entry => RemoteUrl.Parse(entry[^1]))
                .OfType<RemoteUrl>(),
        ];
    }

    /// <summary>Returns the repository's name, or null if the remote is not hosted on the server.</summary>
    public static string? NameOn(this RemoteUrl remote, string server)
    {
        var (address, prefix) = ($"{remote.Site}/{remote.Path}", $"{server}/git/");
        return address.StartsWith(prefix, StringComparison.Ordinal) ? address[prefix.Length..] : null;
    }
}
