namespace Mynah.Server.Importing;

/// <summary>In the order in which a report shows them.</summary>
public enum Imported
{
    Forges,
    Users,
    Organisations,
    Repositories,
    Secrets,
    Registries,
    CronJobs,
    Pipelines,
}

/// <summary>What an import has brought, or would bring. It holds no secret's value.</summary>
public sealed class ImportReport
{
    public Dictionary<Imported, long> Added { get; } = Enum.GetValues<Imported>().ToDictionary(kind => kind, _ => 0L);

    /// <summary>What was here already, and stays as it is.</summary>
    public Dictionary<Imported, long> Kept { get; } = Enum.GetValues<Imported>().ToDictionary(kind => kind, _ => 0L);

    public long LogLines { get; internal set; }

    /// <summary>Each says what, and why.</summary>
    public List<string> LeftOut { get; } = [];

    /// <summary>What came, but is not quite as it was.</summary>
    public List<string> Remarks { get; } = [];
}

/// <summary>The import cannot go on. What it has stored so far is whole, and a repeat brings the rest.</summary>
public sealed class ImportException(string message) : Exception(message);
