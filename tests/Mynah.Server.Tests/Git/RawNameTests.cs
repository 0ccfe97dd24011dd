using Mynah.Server.Tests.Triggers.Remotes;
using static Mynah.Server.Tests.Git.Clones;

namespace Mynah.Server.Tests.Git;

public sealed class RawNameTests
{
    [Fact]
    public async Task NameIsNotUtf8_ClonedAndListedAmongTheChanges()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        app.Push(Case("raw", "", "cat caf*; echo $CI_PIPELINE_FILES | grep -c caf"));
        await app.AwaitAsync(1, "success");
        Tool.Run(app.Path, "sh", "-ec", @"echo text >caf$(printf '\351')");

        app.Push();

        // .NET could not delete it afterwards.
        Tool.Run(app.Path, "sh", "-ec", "rm caf*");
        await app.GotAsync(2, "raw", "text 1");
        Assert.Equal(["caf\uFFFD"], (await app.PipelineAsync(2)).Changes());
    }
}
