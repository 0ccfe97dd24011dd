using System.Diagnostics;
using Mynah.Runner.Host;

namespace Mynah.Cli.Tests.Harness;

/// <summary>The program while it runs. Its stdout is not read until the test asks for the outcome.</summary>
internal sealed class Call : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _errors;

    public Call(ProcessStartInfo start, string? input)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        Identity = ProcessIdentity.Of(_process.Id);
        _errors = _process.StandardError.ReadToEndAsync();
        if (input is not null)
        {
            _process.StandardInput.Write(input);
            _process.StandardInput.Close();
        }
    }

    public ProcessIdentity Identity { get; }

    public void Signal(string name) => Tool.Run("/", "sh", "-c", $"kill -{name} {_process.Id}");

    public async Task<int> ExitCodeAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Limit, TestContext.Current.CancellationToken);
        return _process.ExitCode;
    }

    public async Task<Outcome> OutcomeAsync()
    {
        var output = _process.StandardOutput.ReadToEndAsync();
        return new Outcome(await ExitCodeAsync(), await output, await _errors);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }
}
