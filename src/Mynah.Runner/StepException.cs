namespace Mynah.Runner;

/// <summary>Whose fault a failure is.</summary>
public enum Fault
{
    /// <summary>The pipeline's: a command failed, or the config asks for what cannot be done.</summary>
    Step,

    /// <summary>The machine's: the engine, a registry, the disk. The same pipeline may pass when run again.</summary>
    System,
}

/// <summary>A step cannot go on. The message is for the user, and goes into the step's log.</summary>
public sealed class StepException(Fault fault, string message, Exception? cause = null) : Exception(message, cause)
{
    public Fault Fault { get; } = fault;
}
