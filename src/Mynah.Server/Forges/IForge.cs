using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges;

/// <summary>
/// What one kind of forge calls things, and where. It keeps no state, and knows nothing of the database.
/// </summary>
/// <remarks>Its calls throw <see cref="ForgeException"/>.</remarks>
internal interface IForge
{
    /// <summary>As people write it, such as "GitHub".</summary>
    string Name { get; }

    Endpoints EndpointsOf(Forge forge);

    Task<ForgeUser> UserAsync(ForgeApi api);

    /// <summary>The organisations or groups that the user belongs to.</summary>
    Task<List<Membership>> MembershipsAsync(ForgeApi api, ForgeUser user);

    /// <summary>All in which the user has a role, without their <see cref="ForgeRepository.Owners"/>.</summary>
    Task<List<ForgeRepository>> RepositoriesAsync(ForgeApi api);

    /// <summary>By its id, which outlasts a rename or a transfer.</summary>
    Task<ForgeRepository> RepositoryAsync(ForgeApi api, string id, string userId);

    /// <summary>The open ones, the newest first.</summary>
    Task<List<PullRequestInfo>> PullRequestsAsync(ForgeApi api, Repository repository, Page page);

    Task<List<ForgeHook>> HooksAsync(ForgeApi api, Repository repository);

    /// <summary>Returns the hook's id.</summary>
    Task<string> AddHookAsync(ForgeApi api, Repository repository, string url, string secret);

    Task RemoveHookAsync(ForgeApi api, Repository repository, string id);

    Task SendStatusAsync(ForgeApi api, Repository repository, OutgoingStatus status);

    /// <summary>What a hook's request offers as its proof; empty if nothing.</summary>
    string ProofIn(IHeaderDictionary headers);

    /// <summary>What a genuine hook with this body would offer.</summary>
    string ProofOf(ReadOnlySpan<byte> body, string secret);

    /// <summary>What sets two events with one body apart, and is the same in a redelivery; empty if nothing.</summary>
    string DeliveryKey(IHeaderDictionary headers) => "";

    /// <summary>Returns null for an item that is of no interest.</summary>
    ForgeEvent? ReadEvent(IHeaderDictionary headers, Payload body);
}

/// <param name="Api">What the API's paths follow, without a final slash.</param>
/// <param name="Authorize">The path that a browser is sent to for OAuth.</param>
/// <param name="Token">The path at which a code or a refresh token is exchanged.</param>
/// <param name="Scope">What is asked for; empty for all.</param>
internal sealed record Endpoints(string Api, string Authorize, string Token, string Scope);
