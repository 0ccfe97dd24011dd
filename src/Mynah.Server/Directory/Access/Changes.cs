namespace Mynah.Server.Directory.Access;

/// <summary>Collects what an edit changed, for one audit entry. Never pass a secret's value.</summary>
internal sealed class Changes
{
    private readonly List<string> _changes = [];

    public Changes Add(string name, string before, string after)
    {
        if (before != after)
        {
            _changes.Add($"{name}: \"{before}\" to \"{after}\"");
        }

        return this;
    }

    public Changes Add<T>(string name, T before, T after)
        where T : struct =>
        Add(name, $"{before}".ToLowerInvariant(), $"{after}".ToLowerInvariant());

    /// <summary>Records nothing if nothing changed.</summary>
    public async Task AuditAsync(Transaction transaction, Caller caller, string action, string subject)
    {
        if (_changes.Count > 0)
        {
            await transaction.AuditAsync(caller.Name, action, subject, string.Join("; ", _changes));
        }
    }
}
