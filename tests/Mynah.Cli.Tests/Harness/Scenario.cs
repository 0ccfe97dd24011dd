namespace Mynah.Cli.Tests.Harness;

/// <summary>Gives each test a workplace.</summary>
public abstract class Scenario : IDisposable
{
    private protected Workplace App { get; } = new();

    public void Dispose()
    {
        App.Dispose();
        GC.SuppressFinalize(this);
    }
}
