using System.Security.Cryptography;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Links;

namespace Mynah.Server.Forges.Hooks;

/// <summary>Verifies and stores a forge's webhook. Calls no other server, so the response is immediate.</summary>
internal sealed class HookRoutes(Database database, Webhooks hooks) : IDisposable
{
    /// <summary>GitHub's largest payload is 25 MB.</summary>
    public const long MaxBytes = 32 << 20;

    private const long UsualBytes = 256 << 10;

    // A body is read into memory before it is verified, so only a few large bodies are read at a time.
    private readonly SemaphoreSlim _room = new(2);

    /// <summary>Returns false if the webhook is ignored or is a duplicate.</summary>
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
            throw InvalidSignature();
        }

        Bodies.SetLimit(context, MaxBytes);
        using var buffer = new MemoryStream();
        await Bodies.CopyAsync(context.Request.Body, buffer, MaxBytes, "the hook", context.RequestAborted);
        var body = buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
        var secret = await hooks.SecretAsync(repository);
        if (!Tokens.AreEqual(proof, driver.ProofOf(body.Span, secret)))
        {
            throw InvalidSignature();
        }

        var payload = Payload.Parse(body.Span)
            ?? throw Errors.Invalid(
                "the hook's body must be JSON; repair the repository to make the hook anew");
        if (!repository.IsActive || driver.ReadEvent(headers, payload) is not { } news)
        {
            return false;
        }

        if (news.Repository.Id != repository.ForgeRemoteId)
        {
            throw Errors.Invalid("the hook is about another repository");
        }

        // Deduplicate by the body, because a delivery's id is not signed, and Gitea gives a redelivery a new id.
        var digest = Tokens.Hash(driver.DeliveryKey(headers) + Convert.ToHexString(SHA256.HashData(body.Span)));
        return await database.WriteAsync(LockScope.OfRepository(repository.Id), transaction =>
            Inbox.ReceiveAsync(transaction, repository, news, news.Kind is null ? null : digest));
    }

    /// <summary>An unknown repository gets the same error, so that nobody can probe for repositories.</summary>
    private static DomainException InvalidSignature() =>
        Errors.Unauthenticated("the hook's signature or token is not right");
}
