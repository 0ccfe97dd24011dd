using System.Globalization;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Reads a step's container settings, and checks them against the repository's trust.</summary>
/// <param name="step">The step as written.</param>
/// <param name="id">An id that is unique among the workflow's steps, and valid in a volume's name.</param>
/// <param name="scope">Provides the trust.</param>
internal sealed class ContainerReader(YamlMapping step, string id, Scope scope)
{
    private readonly NodeReader _read = scope.Read;

    public Container Read(string image)
    {
        var isPrivileged = _read.Boolean(step["privileged"]) ?? false;
        var networkMode = NonEmpty(_read.Text(step["network_mode"]));
        Require(Trust.Security, "privileged", isPrivileged);
        Require(Trust.Network, "network_mode", networkMode is not (null or "none"));

        var tmpfsTrust = scope.Dialect.TmpfsIsFree ? Trust.None : Trust.Volumes;
        var backends = _read.Map(step["backend_options"]);
        return new Container(image)
        {
            Pull = _read.Boolean(step["pull"]) == true ? PullPolicy.Always : PullPolicy.IfMissing,
            Entrypoint = Texts(_read.Strings(step["entrypoint"])),
            Directory = NonEmpty(_read.Text(step["directory"])),
            User = NonEmpty(_read.Text(_read.Map(backends?["docker"])?["user"])),
            Privileged = isPrivileged,
            Ports = ReadPorts(),
            Mounts =
            [
                .. Trusted(Trust.Volumes, "volumes").Select(ReadVolume).OfType<Mount>(),
                .. scope.ReadExtension(step["temp_volumes"], ReadTemporaryVolumes),
                .. Trusted(tmpfsTrust, "tmpfs").Select(ReadTmpfs).OfType<Mount>(),
            ],
            Devices = Texts(Trusted(Trust.Volumes, "devices")),
            Dns = Texts(Trusted(Trust.Network, "dns")),
            DnsSearch = Texts(Trusted(Trust.Network, "dns_search")),
            ExtraHosts = Texts([.. Trusted(Trust.Network, "extra_hosts").Where(IsExtraHost)]),
            NetworkMode = networkMode,
            Kubernetes = backends?["kubernetes"] is { } options ? KubernetesReader.Read(options, scope) : null,
            BackendOptions = (backends?.Entries ?? [])
                .Where(backend => !backend.Value.IsNull)
                .ToDictionary(backend => backend.Name, backend => ValueEncoder.ToJson(backend.Value)),
        };
    }

    private static string? NonEmpty(string? text) => text is { Length: > 0 } ? text : null;

    private static List<string> Texts(IReadOnlyList<YamlScalar> scalars) => [.. scalars.Select(scalar => scalar.Text)];

    /// <summary>
    /// Converts a size to bytes. The kernel accepts only an integer with one letter, but Crow allows <c>1.5Gi</c>.
    /// </summary>
    private static string InBytes(string option)
    {
        const string Size = "size=";
        var amount = option.StartsWith(Size, StringComparison.Ordinal)
            ? option[Size.Length..].ToUpperInvariant().TrimEnd('B').TrimEnd('I')
            : "";
        var power = amount.Length > 0 ? "KMGT".IndexOf(amount[^1]) + 1 : 0;
        var style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowTrailingWhite;
        return power > 0 && double.TryParse(amount[..^1], style, CultureInfo.InvariantCulture, out var count)
            ? Size + ((long)(count * (1L << (10 * power)))).ToString(CultureInfo.InvariantCulture)
            : option;
    }

    private IReadOnlyList<YamlScalar> Trusted(Trust needed, string key)
    {
        var values = _read.Strings(NodeReader.WithoutEmptyItems(step[key]));
        Require(needed, key, values.Count > 0);
        return values;
    }

    private void Require(Trust needed, string key, bool isUsed)
    {
        if (isUsed && !scope.Request.Policy.Trust.HasFlag(needed))
        {
            var kind = needed == Trust.Security ? "security" : needed == Trust.Volumes ? "volumes" : "network";
            scope.Diagnostics.Error(
                step[key]!.Key.Span,
                $"\"{key}\" needs a repository that is trusted with {kind}",
                scope.Request switch
                {
                    { IsDirect: true } => "a direct run is never trusted",
                    { IsLocal: true } or { IsLint: true } => "pass --trusted if you trust this repository",
                    _ => "an administrator can allow it in the repository's settings",
                });
        }
    }

    private List<Port> ReadPorts()
    {
        var ports = new List<Port>();
        foreach (var item in NodeReader.OneOrMany(NodeReader.WithoutEmptyItems(step["ports"])))
        {
            const string Hint = "write 8080 or 53/udp; nothing is published on the host, so there is no mapping";
            if (item is not YamlScalar scalar)
            {
                scope.Diagnostics.Error(item.Span, $"a port must be a number, not {item.Description}", Hint);
                continue;
            }

            var parts = scalar.Text.ToLowerInvariant().Split('/', 2);
            var protocol = parts.Length > 1 ? parts[1] : "tcp";
            if (ushort.TryParse(parts[0], NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                && number > 0
                && protocol is "tcp" or "udp" or "sctp")
            {
                ports.Add(new Port(number, protocol));
            }
            else
            {
                scope.Reject(scalar, $"{Quote(scalar.Text)} is not a port", Hint);
            }
        }

        return ports;
    }

    private Mount? ReadVolume(YamlScalar volume, int index)
    {
        switch (volume.Text.Split(':', 3))
        {
            case [['/', ..] target]:
                // Without a source, the engine creates an anonymous volume for this container.
                return new TemporaryMount($"unnamed-{id}-{index}", target);
            case [[not ('.' or '~'), ..] source, ['/', ..] target, .. var mode]:
                return new HostMount(source, target, mode is [{ Length: > 0 } given] ? given : null);
            default:
                var hint = "write source:/target or source:/target:ro, with an absolute path or a name as the source";
                scope.Reject(volume, $"{Quote(volume.Text)} is not a volume", hint);
                return null;
        }
    }

    private static List<Mount> ReadTemporaryVolumes(YamlEntry? entry, Scope scope) =>
        [.. scope.Read.Strings(entry).Select(volume => ReadTemporaryVolume(volume, scope)).OfType<Mount>()];

    private static TemporaryMount? ReadTemporaryVolume(YamlScalar volume, Scope scope)
    {
        // The name becomes part of a volume or folder name and needs no trust, so it must not be a path.
        if (volume.Text.Split(':') is [[not '.', ..] name, ['/', _, ..] target]
            && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '_' or '-' or '.'))
        {
            return new TemporaryMount(name, target);
        }

        var hint = "write name:/target, with letters, digits, \"_\", \"-\" and \".\" in the name";
        scope.Reject(volume, $"{Quote(volume.Text)} is not a temporary volume", hint);
        return null;
    }

    private MemoryMount? ReadTmpfs(YamlScalar tmpfs)
    {
        if (tmpfs.Text.Split(':', 2) is [['/', ..] target, .. var rest])
        {
            var options = string.Concat(rest).Split(',', StringSplitOptions.TrimEntries).Where(one => one.Length > 0);
            return new MemoryMount(target, string.Join(',', options.Select(InBytes)));
        }

        scope.Reject(tmpfs, $"{Quote(tmpfs.Text)} is not a tmpfs mount", "write /target or /target:size=64m");
        return null;
    }

    private bool IsExtraHost(YamlScalar host)
    {
        var isValid = host.Text.Split(':', 2) is [{ Length: > 0 }, { Length: > 0 }];
        if (!isValid)
        {
            scope.Reject(host, $"{Quote(host.Text)} is not a host with its address", "write name:address");
        }

        return isValid;
    }
}
