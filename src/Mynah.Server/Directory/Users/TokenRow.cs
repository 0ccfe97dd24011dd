namespace Mynah.Server.Directory.Users;

/// <summary>A row of <c>tokens</c>, without its hash.</summary>
internal sealed record TokenRow(long Id, long UserId, string Kind, string Name, long Created, long? Expires)
{
    /// <summary>An API token that a user or an administrator made.</summary>
    public const string Api = "api";

    /// <summary>An API token that is disabled until the forge accepts its user again.</summary>
    public const string Suspended = "resting";

    /// <summary>The API token in <c>MYNAH_ADMIN_TOKEN</c>.</summary>
    public const string Configured = "configured";

    /// <summary>The API token that the server printed at this startup.</summary>
    public const string Printed = "printed";

    /// <summary>The code of a sign-in link, valid only for a single sign-in.</summary>
    public const string Link = "link";

    /// <summary>A browser's session. It is valid only in the cookie.</summary>
    public const string Session = "session";

    public TokenInfo ToInfo() => new(Id, Name, Created / 1000, Expires / 1000) { FromOptions = Kind == Configured };
}
