using System.Diagnostics;
using Mynah.Runner.Host;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>A process that stands in for a run's own, and that ends with the test at the latest.</summary>
internal sealed class OwnerProcess : IDisposable
{
    private readonly Process _process;

    public OwnerProcess(string tag = "")
    {
        var start = new ProcessStartInfo("cat") { RedirectStandardInput = true };
        start.Environment[TaggedProcesses.Variable] = tag;
        _process = Process.Start(start)!;
        Identity = ProcessIdentity.Of(_process.Id);
    }

    public ProcessIdentity Identity { get; }

    public void End()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        End();
        _process.Dispose();
    }
}
