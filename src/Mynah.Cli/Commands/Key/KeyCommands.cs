using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>The key that encrypts stored secrets, and the keys that sign identity tokens.</summary>
internal static class KeyCommands
{
    private const string Encryption = "/api/secrets-key";
    private const string Identity = "/api/identity-keys";

    private static readonly Option<bool> Revoke =
        Options.Flag("--revoke", "For a leaked key: sign with the new key at once, and withdraw all others");

    private static readonly Layout<SecretsKeyInfo> EncryptionLayout = new()
    {
        { "Id", key => key.KeyId },
        { "Source", key => key.Source },
        { "Values encrypted again", key => key.Resealed },
    };

    private static readonly Layout<SigningKeyInfo> IdentityLayout = new()
    {
        { "Id", key => key.KeyId },
        { "Created", key => Cells.Time(key.Created) },
        { "Signs from", key => Cells.Time(key.SignsFrom) },
    };

    public static void Build(Command key)
    {
        var encryption = key.Group("encryption", "The key that encrypts stored secrets");
        encryption.Verb("show", "Show the key's id and source", [], call =>
            call.PrintAsync(call.GetAsync<SecretsKeyInfo>(Encryption), EncryptionLayout));
        encryption.Verb("rotate", "Make a new key, and encrypt every stored value with it", [], call =>
            call.PrintAsync(call.PostAsync<SecretsKeyInfo>(Encryption + "/rotate"), EncryptionLayout));

        var identity = key.Group("identity", "The keys that sign identity tokens");
        identity.Verb("list ls", "List the published keys", [], ListIdentityKeysAsync);
        identity.Verb("rotate", "Publish a new key, which signs an hour later", [Revoke], async call =>
        {
            var route = $"{Identity}/rotate".With(("revoke", call[Revoke] == true ? "true" : null));
            await call.DoAsync(HttpMethod.Post, route, "published a new key");
            await ListIdentityKeysAsync(call);
        });
    }

    private static async Task ListIdentityKeysAsync(Call call) =>
        call.Print(await call.GetAsync<List<SigningKeyInfo>>(Identity), IdentityLayout);
}
