namespace Mynah.Server.Admin.Importing;

/// <summary>The kinds of imported items, in report order.</summary>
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

/// <summary>What an import added, or would add. The report holds no secret's value.</summary>
public sealed class ImportReport
{
    public Dictionary<Imported, long> Added { get; } = Enum.GetValues<Imported>().ToDictionary(kind => kind, _ => 0L);

    /// <summary>The items that existed already and were left unchanged.</summary>
    public Dictionary<Imported, long> Kept { get; } = Enum.GetValues<Imported>().ToDictionary(kind => kind, _ => 0L);

    public long LogLines { get; internal set; }

    /// <summary>The items that were not imported, each with the reason.</summary>
    public List<string> LeftOut { get; } = [];

    /// <summary>The items that were imported with a change.</summary>
    public List<string> Remarks { get; } = [];
}

/// <summary>The import cannot continue. Stored data is consistent, and a rerun imports the rest.</summary>
public sealed class ImportException(string message) : Exception(message);
