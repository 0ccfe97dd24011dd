namespace Mynah.Jsonnet.Errors;

/// <summary>Ends the evaluation. Without a site, the error is reported at the current expression.</summary>
internal sealed class JsonnetException(string message, Site? site = null) : Exception(message)
{
    public Site? Site => site;
}
