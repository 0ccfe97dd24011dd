using System.Security.Cryptography;
using Microsoft.AspNetCore.Http.Features;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Links;
using Mynah.Server.Hosting;

namespace Mynah.Server.Forges.Hooks;

/// <summary>Checks a forge's hook and stores it. It calls nobody, so the forge has its answer at once.</summary>
internal sealed class HookReceiver(Database database, Webhooks hooks) : IDisposable
{
    /// <summary>The largest that GitHub sends is 25 MB.</summary>
    public const long MaxBytes = 32 << 20;

    private const long UsualBytes = 256 << 10;

    // A body is in memory before it is known to be genuine, so only a few large ones are read at a time.
    private readonly SemaphoreSlim _room = new(2);

    /// <summary>False if there is nothing new in it.</summary>
    public async Task<bool> ReceiveAsync(HttpContext context, long forgeId, string remoteId)
    {
        if (context.Request.ContentLength <= UsualBytes)
        {
            return await ReadAsync(context, forgeId, remoteId);
        }

        await _room.WaitAsync(context.RequestAborted);
        try
        {
            return await ReadAsync(context, forgeId, remoteId);
        }
        finally
        {
            _room.Release();
        }
    }

    public void Dispose() => _room.Dispose();

    private async Task<bool> ReadAsync(HttpContext context, long forgeId, string remoteId)
    {
        var headers = context.Request.Headers;
        var isNumber = remoteId.All(char.IsAsciiDigit);
        var repository = isNumber
            ? await database.ReadAsync(db => db.FindForgeRepositoryAsync(forgeId, remoteId))
            : null;
        var driver = repository is null ? null : (await database.ReadAsync(db => db.ForgeAsync(forgeId))).Driver;
        if (repository is null || driver?.ProofIn(headers) is not [_, ..] proof)
        {
            throw NotGenuine();
        }

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MaxBytes;
        using var buffer = new MemoryStream();
        await Bodies.CopyAsync(context.Request.Body, buffer, MaxBytes, "the hook", context.RequestAborted);
        var body = buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
        var secret = await hooks.SecretAsync(repository);
        if (!Tokens.AreEqual(proof, driver.ProofOf(body.Span, secret)))
        {
            throw NotGenuine();
        }

        var payload = Payload.Parse(body.Span)
            ?? throw ApiException.BadRequest(
                "the hook's body must be JSON; repair the repository to make the hook anew");
        if (!repository.IsActive || driver.ReadEvent(headers, payload) is not { } news)
        {
            return false;
        }

        if (news.Repository.Id != repository.ForgeRemoteId)
        {
            throw ApiException.BadRequest("the hook is about another repository");
        }

        // By its body, since a delivery's id is not signed, and Gitea gives a redelivery a new one.
        var digest = Tokens.Hash(driver.DeliveryKey(headers) + Convert.ToHexString(SHA256.HashData(body.Span)));
        return await database.WriteAsync(LockScope.OfRepository(repository.Id), transaction =>
            transaction.ReceiveAsync(repository, news, news.Kind is null ? null : digest));
    }

    /// <summary>The same for a repository that is not here, so that nobody can find out which are.</summary>
    private static ApiException NotGenuine() => ApiException.Unauthorized("the hook's signature or token is not right");
}
