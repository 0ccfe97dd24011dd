namespace Mynah.Pipelines.Diagnostics;

/// <summary>
/// Aborts work that must not continue, such as at a limit. The top-level caller reports the diagnostic.
/// </summary>
internal sealed class DiagnosticException(Diagnostic diagnostic) : Exception(diagnostic.Message)
{
    public Diagnostic Diagnostic => diagnostic;
}
