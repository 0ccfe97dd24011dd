using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Reads <c>backend_options.kubernetes</c>, and the settings of an agent that have the same shapes.</summary>
public sealed class KubernetesReader
{
    private const int MaxEntries = 64;

    private static readonly string[] OptionKeys =
    [
        "resources", "labels", "annotations", "nodeSelector", "tolerations", "affinity", "serviceAccountName",
        "runtimeClassName", "hostUsers", "workspaceVolume", "securityContext", "secrets",
    ];

    private static readonly string[] SecurityKeys =
    [
        "privileged", "runAsNonRoot", "runAsUser", "runAsGroup", "fsGroup", "fsGroupChangePolicy", "seccompProfile",
        "apparmorProfile", "allowPrivilegeEscalation", "capabilities",
    ];

    private readonly NodeReader _read = new(new DiagnosticBag());

    private KubernetesReader()
    {
    }

    /// <summary>Parses options that have only <paramref name="key"/>, whose value is given as YAML or JSON.</summary>
    public static Parsed<KubernetesOptions> Parse(string key, string text)
    {
        var reader = new KubernetesReader();
        var start = SourceSpan.StartOf(key);
        var name = new YamlScalar(start, key, ScalarStyle.Plain, ScalarKind.Text);
        var value = YamlParser.Parse(new TextFile(key, text), reader._read.Diagnostics);
        var options = reader.Options(value is null ? null : new YamlMapping(start, [new YamlEntry(name, value)]));
        return reader._read.Diagnostics.ToList() is [var first, ..] ? new Problem(first.Message) : options;
    }

    /// <summary>Errors here become warnings, because the workflow may never run on Kubernetes.</summary>
    internal static KubernetesOptions Read(YamlEntry entry, Scope scope)
    {
        var reader = new KubernetesReader();
        var options = reader.Options(reader.Map(entry, OptionKeys));
        var found = reader._read.Diagnostics.ToList();
        foreach (var diagnostic in scope.ReportsProblems ? found : [])
        {
            scope.Diagnostics.Warning(
                diagnostic.Span,
                diagnostic.Message,
                diagnostic.Severity == Severity.Error ? "the step cannot run on Kubernetes" : diagnostic.Hint);
        }

        return found.FirstOrDefault(diagnostic => diagnostic.Severity == Severity.Error) is { } error
            ? new KubernetesOptions { Problem = $"{error.Span}: {error.Message}" }
            : options;
    }

    private KubernetesOptions Options(YamlMapping? map)
    {
        var resources = Map(map?["resources"], "requests", "limits");
        var affinity = Map(map?["affinity"], "nodeAffinity", "podAffinity", "podAntiAffinity");
        return new KubernetesOptions
        {
            Requests = Amounts(resources?["requests"]),
            Limits = Amounts(resources?["limits"]),
            Labels = Pairs(map?["labels"]),
            Annotations = Pairs(map?["annotations"]),
            NodeSelector = Pairs(map?["nodeSelector"]),
            Tolerations = [.. Maps(map?["tolerations"], "a toleration").Select(ReadToleration)],
            Affinity = affinity is null ? null : ValueEncoder.ToJson(affinity),
            ServiceAccount = Text(map?["serviceAccountName"]),
            RuntimeClass = Text(map?["runtimeClassName"]),
            HasOwnUsers = _read.Boolean(map?["hostUsers"]) == false,
            LeavesWorkspaceOut = _read.Boolean(map?["workspaceVolume"]) == false,
            Security = ReadSecurity(Map(map?["securityContext"], SecurityKeys)),
            Secrets = [.. Maps(map?["secrets"], "a secret").Select(ReadSecret)],
        };
    }

    private Toleration ReadToleration(YamlMapping map)
    {
        _read.WarnOfUnknownKeys(map, ["key", "operator", "value", "effect", "tolerationSeconds"]);
        return new Toleration(
            Text(map["key"]),
            Choice(map["operator"], "Equal", "Exists"),
            Text(map["value"]),
            Choice(map["effect"], "NoSchedule", "PreferNoSchedule", "NoExecute"),
            _read.WholeNumber(map["tolerationSeconds"]));
    }

    private PodSecurity ReadSecurity(YamlMapping? map) => new()
    {
        Privileged = _read.Boolean(map?["privileged"]),
        RunAsNonRoot = _read.Boolean(map?["runAsNonRoot"]),
        User = _read.WholeNumber(map?["runAsUser"], min: 0),
        Group = _read.WholeNumber(map?["runAsGroup"], min: 0),
        FsGroup = _read.WholeNumber(map?["fsGroup"], min: 0),
        FsGroupChangePolicy = Choice(map?["fsGroupChangePolicy"], "Always", "OnRootMismatch"),
        Seccomp = ReadProfile(map?["seccompProfile"]),
        AppArmor = ReadProfile(map?["apparmorProfile"]),
        ForbidsEscalation = _read.Boolean(map?["allowPrivilegeEscalation"]) == false,
        DroppedCapabilities = [.. _read.Strings(Map(map?["capabilities"], "drop")?["drop"]).Select(name => name.Text)],
    };

    private SecurityProfile? ReadProfile(YamlEntry? entry) =>
        Map(entry, "type", "localhostProfile") is { } map
        && Choice(map["type"], "RuntimeDefault", "Localhost", "Unconfined") is { } type
            ? new SecurityProfile(type, Text(map["localhostProfile"]))
            : null;

    private ClusterSecret ReadSecret(YamlMapping map)
    {
        _read.WarnOfUnknownKeys(map, ["name", "key", "target"]);
        var target = Map(map["target"], "env", "file");
        var secret = new ClusterSecret(
            Text(map["name"]) ?? "",
            Text(map["key"]),
            Text(target?["env"]),
            Text(target?["file"]));
        var lack = secret switch
        {
            { Name: "" } => "the secret has no name",
            { Variable: not null, Key: null, File: null } => "a secret with \"target.env\" needs a \"key\"",
            { File: not (null or ['/', ..]) } => "the secret's \"target.file\" must be an absolute path",
            _ => null,
        };
        if (lack is not null)
        {
            _read.Diagnostics.Error(map.Span, lack);
        }

        return secret;
    }

    private Dictionary<string, string> Amounts(YamlEntry? entry)
    {
        foreach (var amount in (entry?.Value as YamlMapping)?.Entries ?? [])
        {
            if (amount.Value is YamlScalar scalar && Quantity.Measure(scalar.Text) is null)
            {
                _read.Mismatch(amount, "a quantity such as 500m, 2 or 1Gi");
            }
        }

        return Pairs(entry);
    }

    private Dictionary<string, string> Pairs(YamlEntry? entry)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var pair in Bounded(entry, _read.Map(entry)?.Entries ?? []))
        {
            pairs[pair.Name] = _read.Text(pair) ?? "";
        }

        return pairs;
    }

    private IEnumerable<YamlMapping> Maps(YamlEntry? entry, string what) =>
        Bounded(entry, NodeReader.OneOrMany(entry)).Select(item => _read.Map(item, what)).OfType<YamlMapping>();

    private IReadOnlyList<T> Bounded<T>(YamlEntry? entry, IReadOnlyList<T> items)
    {
        if (items.Count <= MaxEntries)
        {
            return items;
        }

        var message = $"{Quote(entry!.Name)} has {items.Count} entries, and the limit is {MaxEntries}";
        _read.Diagnostics.Error(entry.Key.Span, message);
        return [];
    }

    private YamlMapping? Map(YamlEntry? entry, params string[] keys)
    {
        var map = _read.Map(entry);
        if (map is not null)
        {
            _read.WarnOfUnknownKeys(map, keys);
        }

        return map;
    }

    private string? Choice(YamlEntry? entry, params string[] choices)
    {
        var word = Text(entry);
        if (word is not null && !choices.Contains(word))
        {
            _read.Mismatch(entry!, $"one of {string.Join(", ", choices)}");
        }

        return word;
    }

    private string? Text(YamlEntry? entry) => _read.Text(entry) is [_, ..] text ? text : null;
}
