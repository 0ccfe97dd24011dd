using Mynah.Runner.Artifacts;

namespace Mynah.Runner.Tests.Artifacts;

public sealed class ArtifactStoreTests : IDisposable
{
    private static readonly ArtifactSource Build = new(0, "build", 1);

    private readonly ArchiveRig _shelf = new();
    private readonly StepRecord _record = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private ArtifactStore Store => new(_shelf.Archives, "run");

    public void Dispose() => _shelf.Dispose();

    [Fact]
    public async Task Exported_WithoutLinksThatLeaveAndWritableOnlyByTheUser()
    {
        _shelf.Shell("""
            cd in; mkdir d; touch file; chmod 777 file; ln -s ../file d/near; ln -s .. d/top
            ln -s /absolute absolute; ln -s ../.. d/above; ln -s d/top/.. sly
            """);
        await SaveAsync();
        var leftOut = new List<string>();

        await Store.ExportAsync(Build, Path.GetRelativePath(".", _shelf.Folder["out"]), new(), leftOut.Add, Cancel);

        Assert.Equal("d d/near d/top file", _shelf.Restored());
        Assert.Equal(["absolute -> /absolute", "d/above -> ../..", "sly -> d/top/.."], leftOut);
        Assert.Equal("-rwxr-xr-x", _shelf.Shell("ls -l out/file | cut -c-10"));
    }

    [Fact]
    public async Task SaveNeverRan_PassedOver()
    {
        _shelf.Folder.Write("in/file", "text");
        await SaveAsync();

        await Store.RestoreAsync([Build with { Step = 0 }, Build], _shelf.Target, _record.OpenLog(), Cancel);

        Assert.Equal(["Saved 1 file, 4 bytes", "Restored from \"build\": 1 file, 4 bytes"], _record.Output);
    }

    [Fact]
    public async Task Damaged_TheSystemsFault()
    {
        _shelf.Folder.Write("blobs/artifacts/run/0-1", "no archive");

        var error = await Assert.ThrowsAsync<StepException>(
            () => Store.RestoreAsync([Build], _shelf.Target, _record.OpenLog(), Cancel));

        Assert.Equal(Fault.System, error.Fault);
        Assert.StartsWith("the artifacts of \"build\" are damaged", error.Message, StringComparison.Ordinal);
    }

    private Task SaveAsync() => Store.SaveAsync(Build, _shelf.Source, [new(".", ["**"])], _record.OpenLog(), Cancel);
}
