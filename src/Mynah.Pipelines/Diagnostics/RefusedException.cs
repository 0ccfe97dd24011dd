namespace Mynah.Pipelines.Diagnostics;

/// <summary>Ends work that must not go on, such as at a limit. Whoever began the work reports it.</summary>
internal sealed class RefusedException(Diagnostic diagnostic) : Exception(diagnostic.Message)
{
    public Diagnostic Diagnostic => diagnostic;
}
