using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.ForgeAccounts;

/// <summary>A row of <c>forges</c>.</summary>
internal sealed record Forge
{
    public const string SecretPurpose = "forge client secret";

    public long Id { get; init; }

    public ForgeType Type { get; init; }

    /// <summary>The URL that the server calls, without a trailing slash.</summary>
    public string Url { get; init; } = "";

    /// <summary>The URL that browsers use; empty if it is the same as <c>Url</c>.</summary>
    public string OauthHost { get; init; } = "";

    public string Client { get; init; } = "";

    public byte[] SealedSecret { get; init; } = [];

    /// <summary>Trusted CA certificates in PEM; empty to use the system's.</summary>
    public string Certificates { get; init; } = "";

    public bool SkipsVerification { get; init; }

    public bool IsPublicOnly { get; init; }

    /// <summary>Whether pull requests are built merged with their target branch. Only GitHub has this option.</summary>
    public bool MergesPullRequests { get; init; }

    /// <summary>Comma-separated organisation names.</summary>
    public string Orgs { get; init; } = "";

    public bool IsFromOptions { get; init; }

    public string TypeName => Type.ToString().ToLowerInvariant();

    public string PublicUrl => OauthHost.Length > 0 ? OauthHost : Url;

    /// <summary>Returns the caller that the audit log shows for changes that come from the forge.</summary>
    public Caller AsCaller() => new(new User(0, $"({TypeName})", "", "", IsAdmin: false));

    public bool IsRetired(ForgeOptions options) =>
        IsFromOptions && options.Configured.All(settings => settings.Type != Type);

    public ForgeInfo ToInfo(Caller caller, ForgeOptions options) => !caller.IsAdmin
        ? new ForgeInfo(Id, Type, PublicUrl)
        : new ForgeInfo(Id, Type, Url)
        {
            Client = Client,
            OauthHost = OauthHost,
            SkipVerify = SkipsVerification,
            CaCertificate = Certificates,
            Orgs = Orgs.Split(',', StringSplitOptions.RemoveEmptyEntries),
            AdditionalOptions = new ForgeExtras(IsPublicOnly, MergesPullRequests),
            FromOptions = IsFromOptions,
            Retired = IsRetired(options),
        };
}

internal static class ForgeQueries
{
    /// <summary>Returns the oldest first.</summary>
    public static async Task<List<Forge>> ForgesAsync(this DbConnection db) =>
        [.. await db.QueryAsync<Forge>("SELECT * FROM forges ORDER BY id")];

    public static async Task<Forge> ForgeAsync(this DbConnection db, long id) =>
        await db.QuerySingleOrDefaultAsync<Forge>("SELECT * FROM forges WHERE id = @id", new { id })
        ?? throw Errors.NotFound("such forge");

    /// <summary>
    /// Returns the names in an option's list that apply to a forge. One name can belong to different people on two
    /// forges, so an unprefixed name applies only to forges configured at startup or, failing that, the first forge.
    /// </summary>
    public static async Task<HashSet<string>> NamesForAsync(this DbConnection db, Forge forge, IEnumerable<string> list)
    {
        var all = await db.ForgesAsync();
        var isMeant = forge.IsFromOptions || (!all.Exists(other => other.IsFromOptions) && all[0].Id == forge.Id);
        return list
            .Select(entry => entry.Split(':', 2) switch
            {
                [var name] when isMeant => name,
                [var where, var name] when where == $"{forge.Id}" || (isMeant && where == forge.TypeName) => name,
                _ => null,
            })
            .OfType<string>()
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
    }
}
