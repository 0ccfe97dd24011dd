using Mynah.Runner.Files;

namespace Mynah.Runner.Tests.Files;

public sealed class HostFolderTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public HostFolderTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "files are moved in on Linux only");
        Shell("mkdir -p staging/checkout/sub root outside; echo text >staging/checkout/sub/file");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void WayIsMissing_ItIsMadeForAll_AndTheFilesMove()
    {
        Assert.True(MoveIn());

        Assert.Equal("777\n777\n777\ntext", Shell("stat -c %a root root/a root/a/b; cat root/a/b/sub/file"));
        Assert.Equal("", Shell("ls staging/checkout"));
    }

    [Theory]
    [InlineData("ln -s ../outside root/a")]
    [InlineData("mkdir root/a; ln -s ../../outside root/a/b")]
    [InlineData("mkdir -p root/a/b; ln -s ../../../outside root/a/b/sub")]
    public void AStepLeftALink_NothingMovesOrChangesOutside(string script)
    {
        Shell($"chmod 700 outside; {script}");

        Assert.False(MoveIn());

        Assert.Equal("700\ntext", Shell("stat -c %a outside; ls -A outside; cat staging/checkout/sub/file"));
    }

    [Fact]
    public void IsOwn_OnlyAFolderThatIsThere()
    {
        Assert.True(HostFolder.IsOwn(_folder["root"]));
        Assert.False(HostFolder.IsOwn(_folder["missing"]));
    }

    private bool MoveIn() => new HostFolder(_folder["staging"], _folder["root"], "a/b") { FolderMode = Modes.Open }
        .TryMoveIn(_folder["staging/checkout"]);

    private string Shell(string script) => Tool.Run(_folder.Path, "sh", "-ec", script);
}
