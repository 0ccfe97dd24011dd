using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Manages the remote that a repository mirrors.</summary>
internal static class MirrorCommands
{
    private const string Text = "TEXT|@FILE|-";

    private static readonly Option<string> Url = Options.Text("--url", "URL", "The git URL");
    private static readonly Option<string> Poll = Options.Text("--poll", "TIME", "How often to fetch; 0s for never");
    private static readonly Option<string> User = Options.Text("--username", "NAME", "For HTTP");
    private static readonly Option<string> Password = Options.Text("--password", Text, "For HTTP");
    private static readonly Option<string> Key = Options.Text("--ssh-key", Text, "A private key without a passphrase");
    private static readonly Option<string> Hosts = Options.Text("--known-hosts", Text, "The SSH host's keys");
    private static readonly Option<string> Authority = Options.Text("--ca-certificate", Text, "In PEM, for HTTPS");
    private static readonly Option<bool> Renew = Options.Flag("--renew-hook", "Replace the hook's URL with a new one");

    private static readonly Layout<RemoteInfo> Layout = new()
    {
        { "URL", remote => remote.CloneUrl },
        { "Polled every", remote => remote.PollSeconds > 0 ? TimeSpan.FromSeconds(remote.PollSeconds) : "never" },
        { "Password", remote => remote.HasPassword },
        { "SSH key", remote => remote.HasSshKey },
        { "Hook", remote => remote.HookUrl },
        { "Last fetched", remote => Cells.Time(remote.LastFetched) },
        { "Last error", remote => remote.LastError },
    };

    public static void Build(Command mirror)
    {
        Symbol[] settings = [Operand.Repository, Url, Poll, User, Password, Key, Hosts, Authority, Renew];
        mirror.Verb("show", "Show its source, its hook and its last fetch", [Operand.Repository], async call =>
            await call.PrintAsync(call.GetAsync<RemoteInfo>(await call.RepositoryRouteAsync("/remote")), Layout));
        mirror.Verb("update", "Update the mirror; an empty value removes a setting", settings, UpdateAsync);
    }

    private static async Task UpdateAsync(Call call)
    {
        var route = await call.RepositoryRouteAsync("/remote");
        var body = ApiClient.Json(new RemoteSettings
        {
            CloneUrl = call[Url],
            PollSeconds = call.Duration(Poll) is { } time ? (int)Math.Ceiling(time.TotalSeconds) : null,
            Username = call[User],
            Password = (await HiddenInput.OfAsync(call, Password, "Password"))?.TrimEnd('\r', '\n'),
            SshKey = await HiddenInput.OfAsync(call, Key, "Key"),
            KnownHosts = await HiddenInput.OfAsync(call, Hosts, "Known hosts"),
            CaCertificate = await HiddenInput.OfAsync(call, Authority, "Certificate"),
            RenewHook = call[Renew],
        });
        await call.PrintAsync(call.Api.CallAsync<RemoteInfo>(HttpMethod.Put, route, body, call.Cancel), Layout);
    }
}
