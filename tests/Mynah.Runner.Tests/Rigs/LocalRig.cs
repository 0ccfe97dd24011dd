using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Local;

namespace Mynah.Runner.Tests.Rigs;

internal sealed class LocalRig : Rig
{
    public override Task<IBackend> ConnectAsync() => Task.FromResult<IBackend>(new LocalBackend(Scratch));

    protected override void AssertNothingIsLeft() => Assert.Empty(Directory.EnumerateFileSystemEntries(Scratch.Path));
}
