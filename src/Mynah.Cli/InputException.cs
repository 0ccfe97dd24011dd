using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli;

/// <summary>The command line or a file is invalid, so nothing runs. The exit code is 2.</summary>
internal sealed class InputException : Exception
{
    private readonly IReadOnlyList<Diagnostic>? _diagnostics;

    public InputException(string message)
        : base(message)
    {
    }

    public InputException(IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join('\n', diagnostics.Select(DiagnosticText.Format))) => _diagnostics = diagnostics;

    public void Report()
    {
        if (_diagnostics is null)
        {
            Messages.Error(Message);
        }
        else
        {
            Messages.Show(_diagnostics);
        }
    }
}
