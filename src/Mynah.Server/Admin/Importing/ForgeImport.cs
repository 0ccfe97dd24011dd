using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports the forges. An existing forge with the same address counts as the same forge.</summary>
internal sealed class ForgeImport(ImportContext import, ForgeStore register)
{
    private readonly Dictionary<long, Forge?> _forges = [];

    /// <summary>
    /// Returns a row's forge, or null if that forge was left out. An old row without a forge uses forge 1.
    /// </summary>
    public Forge? Of(SourceRow row) => _forges.GetValueOrDefault(Math.Max(row.Number("forge_id"), 1));

    public async Task RunAsync()
    {
        foreach (var row in await import.Source.AllAsync("forges"))
        {
            _forges[row.Id] = await ImportAsync(row);
        }
    }

    private async Task<Forge?> ImportAsync(SourceRow row)
    {
        var title = $"forge {row.Text("type")} {row.Text("url")}".TrimEnd();
        if (!Enum.TryParse<ForgeType>(row.Text("type"), ignoreCase: true, out var type))
        {
            import.LeaveOut(title, "only GitHub, Gitea, Forgejo and GitLab are supported");
            return null;
        }

        var extras = row.Json("additional_options");
        var settings = new ForgeSettings
        {
            Type = type,
            Url = row.Text("url") is [_, ..] given ? given : null,
            OauthHost = row.Text("oauth_host"),
            Client = row.Text(row.Has("oauth_client_id") ? "oauth_client_id" : "client"),
            OauthClientSecret = row.Text(row.Has("oauth_client_secret") ? "oauth_client_secret" : "client_secret"),
            SkipVerify = row.Flag("skip_verify"),
            Orgs = row.List("orgs"),
            AdditionalOptions = new ForgeExtras(extras["public-only"].IsTrue, extras["merge-ref"].IsTrue),
        };
        var url = ForgeStore.UrlOf(settings);
        return (await import.Transaction.Db.ForgesAsync()).Find(forge => forge.Url == url) is { } known
            ? import.Keep(Imported.Forges, known)
            : await import.AddAsync(
                Imported.Forges,
                title,
                url,
                () => ForgeStore.SaveAsync(import.Transaction, register.Read(settings, new Forge())));
    }
}
