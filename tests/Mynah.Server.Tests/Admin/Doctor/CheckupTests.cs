using Mynah.Protocol.Api;
using Mynah.Server.Admin.Doctor;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Options;
using Mynah.Server.Tests.Forges;

namespace Mynah.Server.Tests.Admin.Doctor;

using Directory = System.IO.Directory;

public sealed class CheckupTests
{
    [Fact]
    public async Task RunningServer_IsWell_UntilItsKeyOrAPlaceIsWrong()
    {
        await using var server = await TestServer.StartAsync();
        var options = server.Options;
        var nobody = DatabaseUrl.Parse("postgres://mynah:plum-4471@127.0.0.1:1/mynah").Value;

        Assert.Empty(await AilmentsAsync(options));
        Assert.Contains("encryption key: ", await AilmentsAsync(options with { EncryptionKey = new byte[32] }));
        var file = server.Folder.Write("file", "");
        Assert.Contains("storage: cannot write", await AilmentsAsync(options with { Storage = $"{file}/blobs" }));
        var away = await AilmentsAsync(options with { Database = nobody });
        Assert.Contains("database: cannot read postgres://127.0.0.1:1/mynah", away);
        Assert.DoesNotContain("plum-4471", away);
    }

    [Fact]
    public async Task NewFolder_IsWell_AndIsNotMade_ButADamagedDatabaseIsNot()
    {
        using var folder = new TemporaryFolder();
        var options = new ServerOptions { DataFolder = folder["data"] };

        Assert.Empty(await AilmentsAsync(options));
        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
        folder.Write("data/mynah.db", new string('x', 5000));
        Assert.Contains("mynah restore", await AilmentsAsync(options));
    }

    [Fact]
    public async Task Bucket_IsWrittenTo()
    {
        using var folder = new TemporaryFolder();
        using var s3 = await TestS3.StartAsync();
        var options = new ServerOptions { DataFolder = folder.Path };

        Assert.Empty(await AilmentsAsync(options with { Storage = s3.Url() }));
        Assert.Contains("the bucket exists", await AilmentsAsync(options with { Storage = s3.Url("absent") }));
    }

    [Theory]
    [InlineData(ForgeType.Github)]
    [InlineData(ForgeType.Gitlab)]
    public async Task Forge_IsToldFromOneWithAWrongSecretOrAddress(ForgeType type)
    {
        await using var forge = await StandIn.StartAsync(type);

        await AssertToldApartAsync(forge.Settings);
    }

    internal static async Task AssertToldApartAsync(ForgeSettings right)
    {
        using var folder = new TemporaryFolder();
        Task<string> CheckAsync(ForgeSettings settings, string? host = "https://ci.example.com") =>
            AilmentsAsync(new ServerOptions
            {
                DataFolder = folder.Path,
                PublicUrl = host is null ? null : new Uri(host),
                Forges = new ForgeOptions { Configured = [settings] },
            });

        Assert.Empty(await CheckAsync(right));
        Assert.Contains("set --host", await CheckAsync(right, host: null));
        Assert.Contains("refuses the OAuth", await CheckAsync(right with { OauthClientSecret = "wrong" }));
        Assert.Contains("answered 404", await CheckAsync(right with { Url = $"{right.Url}/wrong" }));
        Assert.Contains("cannot reach", await CheckAsync(right with { Url = "http://127.0.0.1:1" }));
    }

    private static async Task<string> AilmentsAsync(ServerOptions options)
    {
        var findings = new List<Finding>();
        await new Checkup(options).RunAsync(findings.Add, TestContext.Current.CancellationToken);
        Assert.Contains(findings, finding => finding.Subject == "storage");
        return string.Concat(findings
            .Where(finding => finding.Remedy is not null)
            .Select(finding => $"{finding.Subject}: {finding.Text}; {finding.Remedy}\n"));
    }
}
