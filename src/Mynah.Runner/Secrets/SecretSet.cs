using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Secrets;

/// <summary>The secrets and variables that a pipeline may use. All of them are masked, used or not.</summary>
public sealed class SecretSet
{
    private readonly Dictionary<string, Secret> _secrets = new(SecretPart.Names);
    private readonly Dictionary<string, Secret> _variables = new(StringComparer.Ordinal);
    private readonly List<Secret> _all = [];
    private readonly Lazy<SecretPatterns> _patterns;

    /// <summary>Of two with one name, the later counts.</summary>
    public SecretSet(
        IEnumerable<KeyValuePair<string, Secret>> secrets,
        IEnumerable<KeyValuePair<string, Secret>> variables)
    {
        Add(secrets, _secrets);
        Add(variables, _variables);
        _patterns = new(() => new SecretPatterns(_all.SelectMany(secret => SecretForms.Of(secret.Reveal()))));
    }

    public static SecretSet Empty { get; } = new([], []);

    public IEnumerable<string> SecretNames => _secrets.Keys;

    internal SecretPatterns Patterns => _patterns.Value;

    internal Secret? FindSecret(string name) => _secrets.GetValueOrDefault(name);

    internal Secret? FindVariable(string name) => _variables.GetValueOrDefault(name);

    private void Add(IEnumerable<KeyValuePair<string, Secret>> given, Dictionary<string, Secret> known)
    {
        foreach (var (name, value) in given)
        {
            known[name] = value;
            _all.Add(value);
        }
    }
}
