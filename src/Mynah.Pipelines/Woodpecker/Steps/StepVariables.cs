using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>A step's own variables: its settings, environment, secrets and identity tokens.</summary>
internal sealed class StepVariables
{
    private readonly Dictionary<string, Value> _variables = [];
    private readonly Scope _scope;

    private StepVariables(Scope scope) => _scope = scope;

    public static Dictionary<string, Value> Read(YamlMapping step, Scope scope)
    {
        var own = new StepVariables(scope);
        foreach (var setting in scope.Read.Map(step["settings"])?.Entries ?? [])
        {
            own.Add(setting.Name.Length == 0 ? "" : "PLUGIN_" + SettingName(setting.Name), setting);
        }

        own.ReadEnvironment(step["environment"]);
        own.ReadSecrets(step["secrets"]);
        return scope.ReadExtension(
            step["id_tokens"],
            (entry, inner) => IdTokenReader.Add(own._variables, entry, inner));
    }

    public static string SettingName(string key) => key.Replace('-', '_').Replace('.', '_').ToUpperInvariant();

    private void ReadEnvironment(YamlEntry? environment)
    {
        if (environment?.Value is not YamlSequence)
        {
            foreach (var entry in _scope.Read.Map(environment)?.Entries ?? [])
            {
                Add(entry.Name, entry);
            }

            return;
        }

        _scope.Deprecated(environment, "write a map, with a NAME: value on each line", "\"environment\" as a list");
        foreach (var item in _scope.Read.Strings(environment))
        {
            var parts = item.Text.Split('=', 2);
            Add(parts[0], item, Value.Of(parts.Length > 1 ? parts[1] : ""));
        }
    }

    private void ReadSecrets(YamlEntry? secrets)
    {
        if (secrets is not null)
        {
            _scope.Deprecated(secrets, "under \"environment\", write NAME: {from_secret: name}");
        }

        foreach (var item in NodeReader.OneOrMany(secrets))
        {
            var (source, target) = (item as YamlScalar, item as YamlScalar);
            if (item is YamlMapping map)
            {
                _scope.Read.WarnOfUnknownKeys(map, Keys.Secret);
                source = _scope.Read.Scalar(map["source"]);
                target = _scope.Read.Scalar(map["target"]) ?? source;
            }

            if (source is null || target is null)
            {
                _scope.Diagnostics.Error(item.Span, "an item of \"secrets\" must be a name, or a map with a source");
                continue;
            }

            var value = Value.Of(new SecretPart(source.Text, source.Span));
            if (Add(target.Text, target, value))
            {
                _variables[target.Text.ToUpperInvariant()] = value;
            }
        }
    }

    private void Add(string name, YamlEntry entry)
    {
        if (!entry.Value.IsNull)
        {
            Add(name, entry.Key, ValueEncoder.Encode(entry.Value, _scope));
        }
    }

    private bool Add(string name, YamlScalar source, Value value)
    {
        var isValid = source.IsSubstituted && !_scope.ShouldReport(source)
            ? VariableName.IsValid(name)
            : VariableName.Check(name, source.Span, _scope.Diagnostics);
        if (isValid)
        {
            _variables[name] = value;
        }

        return isValid;
    }
}
