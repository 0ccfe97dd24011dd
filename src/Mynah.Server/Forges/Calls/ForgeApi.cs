using System.Text.Json.Nodes;
using Mynah.Server.Directory.ForgeAccounts;

namespace Mynah.Server.Forges.Calls;

/// <summary>Calls one forge's API on behalf of one user.</summary>
/// <param name="forge">The forge to call.</param>
/// <param name="send">Sends a request with the user's token. May call the request factory more than once.</param>
internal sealed class ForgeApi(Forge forge, Func<Func<HttpRequestMessage>, Task<ForgeReply>> send)
{
    private const int MaxPages = 500;

    public Forge Forge => forge;

    /// <summary>Escapes a name for a URL path, keeping its slashes.</summary>
    public static string Path(string name) => string.Join('/', name.Split('/').Select(Uri.EscapeDataString));

    /// <summary>Gets a single object, which must have an id.</summary>
    public async Task<Payload> GetAsync(string path)
    {
        var reply = await CallAsync(HttpMethod.Get, path, null);
        return reply.Body["id"].Exists ? reply.Body : throw reply.Fail(ForgeFault.Unavailable);
    }

    public async Task<Payload> SendAsync(HttpMethod method, string path, JsonObject? body = null) =>
        (await CallAsync(method, path, body)).Body;

    /// <summary>
    /// Reads all pages of a list; the path must already have a query string. Pages are requested by number, because
    /// pagination links use the forge's public address, which may not be the address that the token is for.
    /// </summary>
    public async Task<List<Payload>> ListAsync(string path)
    {
        var all = new List<Payload>();
        for (var page = 1; page <= MaxPages; page++)
        {
            var reply = await CallAsync(HttpMethod.Get, $"{path}&page={page}", null);
            var items = reply.Body.Items;
            all.AddRange(items);
            if (!reply.HasNextPage && (items.Count == 0 || !(all.Count < reply.Total)))
            {
                return all;
            }
        }

        throw new ForgeException(ForgeFault.Refused, $"{path} has more than the limit of {MaxPages} pages");
    }

    private async Task<ForgeReply> CallAsync(HttpMethod method, string path, JsonObject? body)
    {
        var reply = await send(() => new HttpRequestMessage(method, forge.Driver.EndpointsOf(forge).Api + path)
        {
            Content = body is null ? null : new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json"),
        });
        return reply.RequireSuccess();
    }
}
