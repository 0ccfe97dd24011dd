namespace Mynah.Jsonnet.Errors;

/// <summary>Ends the evaluation. Without a site of its own, it belongs to the expression in progress.</summary>
internal sealed class JsonnetException(string message, Site? site = null) : Exception(message)
{
    public Site? Site => site;
}
