using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Secrets;

/// <summary>The secrets and variables that a pipeline may use. All of them are masked, used or not.</summary>
public sealed class SecretSet
{
    private readonly Dictionary<string, Secret> _secrets = new(SecretPart.Names);
    private readonly Dictionary<string, Secret> _variables = new(StringComparer.Ordinal);
    private readonly List<Secret> _all = [];
    private readonly Lock _lock = new();
    private volatile Lazy<SecretPatterns> _patterns;

    /// <summary>If a name appears twice, the later value wins.</summary>
    public SecretSet(
        IEnumerable<KeyValuePair<string, Secret>> secrets,
        IEnumerable<KeyValuePair<string, Secret>> variables)
    {
        Add(secrets, _secrets);
        Add(variables, _variables);
        _patterns = PatternsOf([.. _all]);
    }

    public static SecretSet Empty { get; } = new([], []);

    public IEnumerable<string> SecretNames => _secrets.Keys;

    internal SecretPatterns Patterns => _patterns.Value;

    internal Secret? FindSecret(string name) => _secrets.GetValueOrDefault(name);

    internal Secret? FindVariable(string name) => _variables.GetValueOrDefault(name);

    /// <summary>Masks more values from now on, including in the logs of running steps.</summary>
    internal void AlsoMask(IEnumerable<Secret> values)
    {
        lock (_lock)
        {
            _all.AddRange(values);
            _patterns = PatternsOf([.. _all]);
        }
    }

    private static Lazy<SecretPatterns> PatternsOf(List<Secret> all) =>
        new(() => new SecretPatterns(all.SelectMany(secret => SecretForms.Of(secret.Reveal()))));

    private void Add(IEnumerable<KeyValuePair<string, Secret>> given, Dictionary<string, Secret> known)
    {
        foreach (var (name, value) in given)
        {
            known[name] = value;
            _all.Add(value);
        }
    }
}
