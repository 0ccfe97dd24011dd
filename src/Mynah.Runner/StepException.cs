namespace Mynah.Runner;

/// <summary>Whose fault a failure is.</summary>
public enum Fault
{
    /// <summary>The pipeline's fault: a command failed, or the config asks for something impossible.</summary>
    Step,

    /// <summary>The engine, a registry or the disk failed. The same pipeline may pass when run again.</summary>
    System,
}

/// <summary>A step cannot continue. The message is written to the step's log for the user.</summary>
public sealed class StepException(Fault fault, string message, Exception? cause = null) : Exception(message, cause)
{
    public Fault Fault { get; } = fault;
}
