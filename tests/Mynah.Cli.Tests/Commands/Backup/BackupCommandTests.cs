using Mynah.Server.Host;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Tests.Commands;

public sealed class BackupCommandTests : Scenario
{
    [Fact]
    public async Task BesideARunningServer_BackupAndRestoreSayWhatTheyDid()
    {
        var options = new ServerOptions { DataFolder = App.Beside("data"), Listen = new(IPAddress.Loopback, 0) };
        await using var server = await MynahServer.StartAsync(options, TestContext.Current.CancellationToken);
        App.Variables["MYNAH_DATA"] = options.DataFolder;

        var backup = (await App.RunAsync("backup", "b.tar.zst")).Exits(0);
        var elsewhere = (await App.RunAsync("restore", "--data", "copy", "b.tar.zst")).Exits(0);
        (await App.RunAsync("restore", "b.tar.zst")).IsRefused("holds a server's data");
        var staged = (await App.RunAsync("restore", "--force", "b.tar.zst")).Exits(0);

        Assert.Contains("holds the encryption key", backup.Errors);
        Assert.StartsWith("Restored the backup of ", elsewhere.Output);
        Assert.True(File.Exists(Path.Combine(App.Root, "copy/mynah.db")));
        Assert.Contains("Restart the server to apply it", staged.Output);
    }

    [Fact]
    public async Task RetentionInMinutes_IsRefused() =>
        (await App.RunAsync("server", "--data", "data", "--listen", "127.0.0.1:0", "--no-agent", "--log-retention=6m"))
            .IsRefused("--log-retention: \"6m\" is not an age");
}
