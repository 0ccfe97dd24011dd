namespace Mynah.Server.Pipelines;

/// <summary>A workflow cannot be handed out. It ends as an error, and users see this message.</summary>
internal sealed class WorkflowException(string message, Exception? cause = null) : Exception(message, cause);
