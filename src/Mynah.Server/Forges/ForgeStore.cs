using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges.Gitea;
using Mynah.Server.Forges.Users;
using Mynah.Server.Git;

namespace Mynah.Server.Forges;

/// <summary>Adds, changes and removes forges, for administrators and for the server's options.</summary>
internal sealed class ForgeStore(Database database, Sealer sealer, ServerOptions options)
{
    private const int MaxTextLength = 500;
    private const int MaxCertificatesLength = 256 * 1024;
    private const int MaxOrgs = 100;

    /// <summary>
    /// Stores the forges from the server's options. A forge keeps its users and repositories when its address changes,
    /// or when Gitea becomes Forgejo.
    /// </summary>
    public async Task ConfigureAsync()
    {
        foreach (var settings in options.Forges.Configured)
        {
            try
            {
                await database.WriteAsync(async transaction =>
                {
                    var all = await transaction.Db.ForgesAsync();
                    var url = Address("url", settings.Url ?? UsualUrl(settings.Type));
                    var known = all.Find(forge => forge.Url == url)
                        ?? all.Find(forge => forge.IsFromOptions && forge.Type == settings.Type);
                    var blank = new Forge { Id = known?.Id ?? 0, IsFromOptions = true };
                    await SaveAsync(transaction, Read(settings, blank));
                });
            }
            catch (DomainException error)
            {
                throw new StartupException($"the options for {$"{settings.Type}".ToLowerInvariant()}: {error.Message}");
            }
        }
    }

    public async Task<List<ForgeInfo>> ListAsync(Caller caller, Page page) =>
        page.Of((await database.ReadAsync(db => db.ForgesAsync()))
            .Where(forge => caller.IsAdmin || !forge.IsRetired(options.Forges))
            .Select(forge => forge.ToInfo(caller, options.Forges)));

    public async Task<ForgeInfo> GetAsync(Caller caller, long forge_id) =>
        (await database.ReadAsync(db => db.ForgeAsync(forge_id))).ToInfo(caller, options.Forges);

    public Task<ForgeInfo> AddAsync(Caller caller, ForgeSettings settings) => database.WriteAsync(async transaction =>
    {
        _ = settings.Type ?? throw Errors.Invalid("\"type\" is missing");
        var forge = await SaveAsync(transaction, Read(settings, new Forge()));
        await transaction.AuditAsync(caller.Name, "forge.create", forge.Url, forge.TypeName);
        return forge.ToInfo(caller, options.Forges);
    });

    public Task<ForgeInfo> ChangeAsync(Caller caller, long forge_id, ForgeSettings settings) =>
        database.WriteAsync(async transaction =>
        {
            var before = await EditableAsync(transaction, forge_id);
            var after = await SaveAsync(transaction, Read(settings, before) with { IsFromOptions = false });
            await new Changes()
                .Add("type", before.Type, after.Type)
                .Add("url", before.Url, after.Url)
                .Add("oauth_host", before.OauthHost, after.OauthHost)
                .Add("client", before.Client, after.Client)
                .Add("secret changed", false, settings.OauthClientSecret is [_, ..])
                .Add("certificate changed", false, before.Certificates != after.Certificates)
                .Add("skip_verify", before.SkipsVerification, after.SkipsVerification)
                .Add("public-only", before.IsPublicOnly, after.IsPublicOnly)
                .Add("merge-ref", before.MergesPullRequests, after.MergesPullRequests)
                .Add("orgs", before.Orgs, after.Orgs)
                .AuditAsync(transaction, caller, "forge.update", before.Url);
            return after.ToInfo(caller, options.Forges);
        });

    public Task DeleteAsync(Caller caller, long forge_id) => database.WriteAsync(async transaction =>
    {
        var forge = await EditableAsync(transaction, forge_id);
        var kept = await transaction.Db.QueryFirstOrDefaultAsync<string>(
            "SELECT full_name FROM repositories WHERE forge_id = @Id LIMIT 1",
            new { forge.Id });
        if (kept is not null)
        {
            throw Errors.Conflict($"{kept} is on this forge; remove it first");
        }

        var accounts = await transaction.Db.QueryAsync<ForgeAccount>(
            "SELECT * FROM forge_accounts WHERE forge_id = @Id",
            new { forge.Id });
        foreach (var account in accounts)
        {
            await AccountWriter.RevokeAsync(transaction, forge, account, "the forge was removed");
        }

        await Invitations.RememberUsersAsync(transaction, forge);
        await transaction.Db.ExecuteAsync("DELETE FROM forges WHERE id = @Id", new { forge.Id });
        await transaction.AuditAsync(caller.Name, "forge.delete", forge.Url);
    });

    private async Task<Forge> EditableAsync(Transaction transaction, long id) =>
        await transaction.Db.ForgeAsync(id) is var forge && forge.IsFromOptions && !forge.IsRetired(options.Forges)
            ? throw Errors.Conflict("the server's options set this forge up; change it there")
            : forge;

    /// <summary>Returns the address as it would be stored, without validating it.</summary>
    public static string UrlOf(ForgeSettings settings) =>
        Uri.TryCreate(settings.Url ?? UsualUrl(settings.Type), UriKind.Absolute, out var url)
            ? url.AbsoluteUri.TrimEnd('/')
            : "";

    /// <exception cref="DomainException">A setting is invalid.</exception>
    public Forge Read(ForgeSettings settings, Forge before)
    {
        var type = settings.Type ?? before.Type;
        var client = Texts.Required("client", settings.Client ?? before.Client).Trim();
        var secret = settings.OauthClientSecret?.Trim() ?? "";
        return before with
        {
            Type = type,
            Url = Address("url", settings.Url ?? (before.Url is [_, ..] ? before.Url : UsualUrl(type))),
            OauthHost = (settings.OauthHost ?? before.OauthHost) is [_, ..] host ? Address("oauth_host", host) : "",
            Client = Texts.Line("client", client, MaxTextLength),
            SealedSecret = secret.Length == 0 && before.SealedSecret.Length > 0
                ? before.SealedSecret
                : sealer.Seal(Secret(secret), Forge.SecretPurpose),
            Certificates = Certificates(settings.CaCertificate ?? before.Certificates),
            SkipsVerification = settings.SkipVerify ?? before.SkipsVerification,
            IsPublicOnly = settings.AdditionalOptions?.PublicOnly ?? before.IsPublicOnly,
            MergesPullRequests =
                type == ForgeType.Github && (settings.AdditionalOptions?.MergeRef ?? before.MergesPullRequests),
            Orgs = settings.Orgs is { } orgs ? Orgs(orgs) : before.Orgs,
        };
    }

    private static string? UsualUrl(ForgeType? type) => type switch
    {
        ForgeType.Github => "https://github.com",
        ForgeType.Gitlab => "https://gitlab.com",
        _ => null,
    };

    private static string Secret(string text) =>
        Texts.Line("oauth_client_secret", Texts.Required("oauth_client_secret", text), MaxTextLength);

    private static string Address(string member, string? text) =>
        Uri.TryCreate(Texts.Line(member, Texts.Required(member, text), MaxTextLength), UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url.AbsoluteUri.TrimEnd('/')
            : throw Errors.Invalid($"\"{member}\" must be an address such as https://git.example.com");

    private static string Certificates(string pem) =>
        pem.Length == 0 || (pem.Length <= MaxCertificatesLength && RemoteConfig.HasCertificate(pem))
            ? pem
            : throw Errors.Invalid(
                $"\"ca_certificate\" must be certificates in PEM, of up to {MaxCertificatesLength} characters");

    private static string Orgs(IReadOnlyList<string> names) => names.Count <= MaxOrgs
        ? string.Join(',', names.Select(name => Texts.Line("orgs", Texts.Required("orgs", name).Trim(), MaxTextLength)))
        : throw Errors.Invalid($"\"orgs\" has more than the limit of {MaxOrgs}");

    public static async Task<Forge> SaveAsync(Transaction transaction, Forge forge)
    {
        var all = await transaction.Db.ForgesAsync();
        if (all.Exists(other => other.Url == forge.Url && other.Id != forge.Id))
        {
            throw Errors.Conflict($"there is a forge at {forge.Url} already");
        }

        // Users are identified by their forge ids, and the same ids mean different people on another forge.
        var before = all.Find(other => other.Id == forge.Id);
        var isSameApi = before?.Driver is GiteaForge && forge.Driver is GiteaForge;
        if (before is not null && before.Type != forge.Type && !isSameApi)
        {
            throw Errors.Conflict($"{before.Url} is known as {before.TypeName}; remove that forge first");
        }

        var values = new
        {
            forge.Id,
            forge.TypeName,
            forge.Url,
            forge.OauthHost,
            forge.Client,
            secret = Blob.Of(forge.SealedSecret),
            forge.Certificates,
            forge.SkipsVerification,
            forge.IsPublicOnly,
            forge.MergesPullRequests,
            forge.Orgs,
            forge.IsFromOptions,
        };
        return before is null
            ? await transaction.Db.QuerySingleAsync<Forge>(
                """
                INSERT INTO forges (
                  type, url, oauth_host, client, sealed_secret, certificates, skips_verification, is_public_only, orgs,
                  is_from_options, merges_pull_requests)
                VALUES (
                  @TypeName, @Url, @OauthHost, @Client, @secret, @Certificates, @SkipsVerification, @IsPublicOnly,
                  @Orgs, @IsFromOptions, @MergesPullRequests)
                RETURNING *
                """,
                values)
            : await transaction.Db.QuerySingleAsync<Forge>(
                """
                UPDATE forges
                SET type = @TypeName, url = @Url, oauth_host = @OauthHost, client = @Client, sealed_secret = @secret,
                  certificates = @Certificates, skips_verification = @SkipsVerification, is_public_only = @IsPublicOnly,
                  orgs = @Orgs, is_from_options = @IsFromOptions, merges_pull_requests = @MergesPullRequests
                WHERE id = @Id RETURNING *
                """,
                values);
    }
}
