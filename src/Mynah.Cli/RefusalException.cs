using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli;

/// <summary>The command line or a file is refused, and nothing runs.</summary>
internal sealed class RefusalException : Exception
{
    private readonly IReadOnlyList<Diagnostic>? _diagnostics;

    public RefusalException(string message)
        : base(message)
    {
    }

    public RefusalException(IReadOnlyList<Diagnostic> diagnostics)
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
