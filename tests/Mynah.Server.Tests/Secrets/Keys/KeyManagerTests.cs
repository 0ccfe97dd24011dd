using System.Security.Cryptography;
using System.Text;
using Mynah.Server.Platform;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Sealing;
using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Keys;

public sealed class KeyManagerTests
{
    [Fact]
    public async Task Rotation_SealsEveryColumnAnewAndNoTextIsEverOnDisk()
    {
        await using var rig = await StartAsync();
        var sealer = rig.Server.Service<Sealer>();
        var agent = rig.Server.StartAgent();
        await rig.AddSecretAsync(rig.Repo, "token", "hunter-token");
        await rig.PostAsync($"{rig.Org}/secrets", "{'name': 'keys', 'data': {'k': 'hunter-key'}}");
        await rig.PostAsync(
            $"{rig.Org}/variables",
            "{'name': 'V', 'values': [{'secret_name': 'keys', 'secret_var': 'k'}]}");
        await rig.PostAsync("/api/registries", "{'address': 'docker.io', 'username': 'u', 'password': 'hunter-pass'}");
        await rig.PostAsync("/api/integrations", "{'name': 'v', 'address': 'http://127.0.0.1:1', 'token': 'hunter'}");
        rig.Checkout.Push(
            (".woodpecker/a.yaml", """
                steps:
                  - {image: sh, environment: {T: {from_secret: token}}, commands: [echo $T, echo O=$T >>$CI_OUTPUT]}
                """),
            (".woodpecker/b.yaml", """
                depends_on: [a]
                steps: [{image: sh, environment: {O: {from_output: O}}, commands: [echo $O]}]
                """));
        await rig.Checkout.AwaitAsync(1, "success");
        await agent.DrainAsync();

        // Another feature's table, with more rows than a page and one that is damaged.
        static string Bytes(string hex) => TestDatabases.UsesPostgres ? $"decode('{hex}', 'hex')" : $"x'{hex}'";
        await rig.SqlAsync(rig.Server.Service<Database>().Translate($"""
            CREATE TABLE later (kind TEXT, number INTEGER, sealed_thing BLOB, PRIMARY KEY (kind, number));
            WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 450)
            INSERT INTO later SELECT 'a', i, {Bytes(Convert.ToHexString(sealer.Seal("thing", "later")))} FROM n;
            INSERT INTO later VALUES ('b', 1, NULL), ('b', 2, {Bytes("0102")});
            """));
        Assert.Empty(FilesHolding(rig, "hunter"));
        Assert.Contains(TestDatabases.UsesPostgres ? "dump" : "mynah.db-wal", FilesHolding(rig, "acme/shop/app"));

        var before = (string?)(await rig.Admin.GetAsync("/api/secrets-key"))["key_id"];
        var rotated = await rig.Admin.PostAsync("/api/secrets-key/rotate");

        Assert.NotEqual(before, (string?)rotated["key_id"]);
        Assert.InRange((long)rotated["resealed"]!, 456, 460);
        Assert.Equal([(string)rotated["key_id"]!], await rig.Server.Service<Resealer>().KeysInUseAsync());
        Assert.Contains(rig.Server.Log, line => line.Contains("later.sealed_thing is damaged"));
        Assert.Single(await rig.SqlAsync("SELECT actor FROM audit WHERE action = 'key.rotate' AND actor <> ''"));

        await rig.Server.RestartAsync();
        Assert.Single(File.ReadAllLines(KeyFileOf(rig)));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(KeyFileOf(rig)));
        var sent = await rig.HandOutAsync(await rig.RestartAsync(1));
        Assert.Equal(("hunter-token", "hunter-key"), (sent.Secrets["token"], Assert.Single(sent.Masked)));
        Assert.Equal("hunter-pass", Assert.Single(sent.Registries).Password);
        Assert.Empty(FilesHolding(rig, "hunter"));
    }

    [Fact]
    public async Task RotationCutShort_IsFinishedByTheNextStart()
    {
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(rig.Repo, "token", "hunter");
        rig.Checkout.Push(Showing("token"));

        // The secrets come after the pipelines, so the fault strikes when only some values have the new key.
        await rig.SqlAsync(TestDatabases.UsesPostgres
            ? "ALTER TABLE secrets ADD CONSTRAINT fault CHECK (FALSE) NOT VALID"
            : "CREATE TRIGGER fault BEFORE UPDATE ON secrets BEGIN SELECT RAISE(ABORT, 'fault'); END");
        await rig.RefusedAsync("POST", "/api/secrets-key/rotate", null, 500, "");
        Assert.Equal(2, (await rig.Server.Service<Resealer>().KeysInUseAsync()).Count);
        Assert.Equal("hunter", (await rig.HandOutAsync(1)).Secrets["token"]);
        await rig.SqlAsync(
            TestDatabases.UsesPostgres ? "ALTER TABLE secrets DROP CONSTRAINT fault" : "DROP TRIGGER fault");

        // And a second rotation that got no further than the key file.
        await rig.Server.StopAsync();
        var newest = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
        File.WriteAllLines(KeyFileOf(rig), [newest, .. File.ReadAllLines(KeyFileOf(rig))]);
        File.WriteAllText(KeyFileOf(rig) + ".new", "half a li");
        await rig.Server.RestartAsync();

        Assert.Equal([newest], File.ReadAllLines(KeyFileOf(rig)));
        Assert.Equal("hunter", (await rig.HandOutAsync(1)).Secrets["token"]);
    }

    [Fact]
    public async Task WrongOrMissingKey_RefusedAtStartUntilTheOldOneIsGiven()
    {
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(rig.Repo, "token", "hunter");
        rig.Checkout.Push(Showing("token"));
        var (path, given) = (KeyFileOf(rig), RandomNumberGenerator.GetBytes(32));
        var first = Convert.FromBase64String(File.ReadAllText(path));

        Task StartWithAsync(byte[]? key, params byte[][] old) =>
            rig.Server.RestartAsync(options => options with { EncryptionKey = key, OldEncryptionKeys = old });
        async Task<string> RefusalAsync(byte[]? key) =>
            (await Assert.ThrowsAsync<StartupException>(() => StartWithAsync(key))).Message;

        Assert.Contains("MYNAH_OLD_ENCRYPTION_KEYS", await RefusalAsync(given));
        File.WriteAllText(path, Convert.ToBase64String(given));
        Assert.Contains("encryption.key holds another", await RefusalAsync(null));
        File.WriteAllText(path, "");
        Assert.Contains("encryption.key is damaged", await RefusalAsync(null));
        File.Delete(path);
        Assert.Contains("encryption.key is missing", await RefusalAsync(null));
        Assert.False(File.Exists(path));

        await StartWithAsync(given, first);
        await StartWithAsync(given);
        Assert.Equal("hunter", (await rig.HandOutAsync(1)).Secrets["token"]);
        Assert.False(File.Exists(path));
        await rig.RefusedAsync("POST", "/api/secrets-key/rotate", null, 409, "MYNAH_OLD_ENCRYPTION_KEYS");
        Assert.Contains("MYNAH_ENCRYPTION_KEY is another", await RefusalAsync(first));

        await StartWithAsync(null, given);
        await StartWithAsync(null);
        Assert.Equal("hunter", (await rig.HandOutAsync(1)).Secrets["token"]);
    }

    [Fact]
    public async Task KeyThatSealedNothing_IsNotMissed()
    {
        await using var server = await TestServer.StartAsync();

        await server.RestartAsync(options => options with { EncryptionKey = RandomNumberGenerator.GetBytes(32) });

        Assert.Equal("environment", (string?)(await server.Admin.GetAsync("/api/secrets-key"))["source"]);
    }

    [Fact]
    public void SealedValue_OpensOnlyUnchangedAndForItsPurpose()
    {
        var sealer = new Sealer { Keys = [SealingKey.Generate()] };
        var box = sealer.Seal("tëxt", "one");

        Assert.Equal("tëxt", sealer.Open(box, "one"));
        Assert.NotEqual(box, sealer.Seal("tëxt", "one"));
        Assert.ThrowsAny<CryptographicException>(() => sealer.Open(box, "two"));
        Assert.All(Enumerable.Range(0, box.Length), index =>
        {
            byte[] changed = [.. box[..index], (byte)(box[index] ^ 1), .. box[(index + 1)..]];
            var purpose = SealedBox.Parse(changed)?.Purpose ?? "one";
            Assert.ThrowsAny<CryptographicException>(() => sealer.Open(changed, purpose));
            Assert.ThrowsAny<CryptographicException>(() => sealer.Open(box[..index], "one"));
        });
    }

    private static string KeyFileOf(SecretsRig rig) => rig.Server.Folder["server/encryption.key"];

    /// <summary>By another process: closing a database file in this one would drop SQLite's locks on it.</summary>
    private static List<string> FilesHolding(SecretsRig rig, string text)
    {
        var base64 = Convert.ToBase64String(Encoding.UTF8.GetBytes(text[..(text.Length / 3 * 3)]));
        var hex = Convert.ToHexStringLower(Encoding.UTF8.GetBytes(text));
        TestDatabases.Dump(rig.Server.Options);
        var found = Tool.Try(rig.Server.Folder["server"], "grep", "-rlF", "-e", text, "-e", base64, "-e", hex, ".");
        return [.. found.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(path => path[2..])];
    }
}
