using Mynah.Runner.Host;

namespace Mynah.Runner.Tests.Host;

public sealed class ScratchFolderTests : IDisposable
{
    private readonly TemporaryFolder _parent = new();

    public void Dispose() => _parent.Dispose();

    [Fact]
    public async Task OwnerHasDied_ItsFolderAndProcessesAreSweptAndNoOthers()
    {
        using OwnerProcess dead = new(), live = new();
        using OwnerProcess orphan = new($"{dead.Identity}.1"), child = new($"{live.Identity}.1");
        var remote = dead.Identity with { Machine = "another" };
        Array.ForEach([dead.Identity, live.Identity, remote], owner => _parent.Write($"{owner}.1/file", ""));
        dead.End();

        ScratchFolder.Claim(_parent.Path).Dispose();

        Assert.Equal(
            new[] { _parent[$"{live.Identity}.1"], _parent[$"{remote}.1"] }.Order(),
            Directory.GetDirectories(_parent.Path).Order());
        await Eventually.TrueAsync(() => orphan.Identity.HasEnded);
        Assert.False(child.Identity.HasEnded);
    }

    [Fact]
    public void IdIsUsedAgain_TheEarlierProcessHasEnded() =>
        Assert.True((ProcessIdentity.Current with { Started = "1" }).HasEnded);

    [Fact]
    public void HoldsAwkwardFiles_DeletedWithoutFollowingLinks()
    {
        var kept = _parent.Write("outside/kept", "");
        var scratch = ScratchFolder.Claim(_parent["runs"]);
        const string Script = """mkdir a; touch "a/$(printf '\351')"; ln -s "$0" a/link; chmod 555 a""";
        Tool.Run(scratch.Path, "sh", "-ec", Script, _parent["outside"]);

        scratch.Dispose();

        Assert.Equal((false, true), (Directory.Exists(scratch.Path), File.Exists(kept)));
    }
}
