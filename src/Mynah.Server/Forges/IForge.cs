using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges;

/// <summary>The API and webhook format of one type of forge. Stateless, with no database access.</summary>
/// <remarks>API calls throw <see cref="ForgeException"/>.</remarks>
internal interface IForge
{
    /// <summary>The display name, such as "GitHub".</summary>
    string Name { get; }

    Endpoints EndpointsOf(Forge forge);

    Task<ForgeUser> UserAsync(ForgeApi api);

    /// <summary>The organisations or groups that the user belongs to.</summary>
    Task<List<Membership>> MembershipsAsync(ForgeApi api, ForgeUser user);

    /// <summary>Lists the user's repositories, without their <see cref="ForgeRepository.Owners"/>.</summary>
    Task<List<ForgeRepository>> RepositoriesAsync(ForgeApi api);

    /// <summary>Gets a repository by its id, which survives a rename or a transfer.</summary>
    Task<ForgeRepository> RepositoryAsync(ForgeApi api, string id, string userId);

    /// <summary>Lists the open pull requests, newest first.</summary>
    Task<List<PullRequestInfo>> PullRequestsAsync(ForgeApi api, Repository repository, Page page);

    Task<List<ForgeHook>> HooksAsync(ForgeApi api, Repository repository);

    /// <summary>Returns the hook's id.</summary>
    Task<string> AddHookAsync(ForgeApi api, Repository repository, string url, string secret);

    Task RemoveHookAsync(ForgeApi api, Repository repository, string id);

    Task SendStatusAsync(ForgeApi api, Repository repository, OutgoingStatus status);

    /// <summary>Returns the signature or token in a webhook's headers; empty if there is none.</summary>
    string ProofIn(IHeaderDictionary headers);

    /// <summary>Returns the expected signature or token for a webhook with this body.</summary>
    string ProofOf(ReadOnlySpan<byte> body, string secret);

    /// <summary>
    /// Returns a key that distinguishes events with identical bodies, and stays the same in a redelivery; empty if the
    /// forge has no such key.
    /// </summary>
    string DeliveryKey(IHeaderDictionary headers) => "";

    /// <summary>Returns null for an event that this server ignores.</summary>
    ForgeEvent? ReadEvent(IHeaderDictionary headers, Payload body);
}

/// <param name="Api">The API's base URL, without a trailing slash.</param>
/// <param name="Authorize">The path that a browser is sent to for OAuth.</param>
/// <param name="Token">The path at which a code or a refresh token is exchanged.</param>
/// <param name="Scope">The OAuth scopes to request; empty for all.</param>
internal sealed record Endpoints(string Api, string Authorize, string Token, string Scope);
