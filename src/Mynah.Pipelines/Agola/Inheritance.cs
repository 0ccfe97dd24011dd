using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>The settings that a run inherits from the top level, and a task from its run, unless overridden.</summary>
/// <param name="Timeout">Zero for no timeout.</param>
/// <param name="Registries">One login for each host.</param>
internal sealed record Inheritance(TimeSpan Timeout, IReadOnlyList<RegistryLogin> Registries)
{
    public const string TimeoutKey = "task_timeout_interval";
    public const string RegistriesKey = "docker_registries_auth";

    private const int MaxRegistries = 100;

    public static Inheritance None { get; } = new(TimeSpan.Zero, []);

    public Inheritance OverriddenBy(YamlMapping map, FieldReader fields) =>
        new(ReadTimeout(map[TimeoutKey], fields) ?? Timeout, ReadRegistries(map[RegistriesKey], fields));

    private static TimeSpan? ReadTimeout(YamlEntry? entry, FieldReader fields)
    {
        if (fields.Nodes.Scalar(entry) is not { } scalar)
        {
            return null;
        }

        var isNumber = scalar.Kind is ScalarKind.WholeNumber or ScalarKind.RealNumber;
        var parsed = isNumber ? FromNanoseconds(ScalarTypes.RealNumber(scalar.Printed)) : Duration.Parse(scalar.Text);
        if (!parsed.IsGood(out var timeout, out var problem) || timeout < TimeSpan.Zero)
        {
            fields.Diagnostics.Error(scalar.Span, problem?.Message ?? "a timeout can't be negative");
            return null;
        }

        if (isNumber && timeout > TimeSpan.Zero && timeout < TimeSpan.FromSeconds(1))
        {
            fields.Diagnostics.Warning(
                scalar.Span, "a timeout without a unit counts nanoseconds", $"for seconds, write {scalar.Text}s");
        }

        return timeout;
    }

    private static Parsed<TimeSpan> FromNanoseconds(double? count) => count is > long.MinValue and < long.MaxValue
        ? Duration.FromNanoseconds((long)count)
        : new Problem("the timeout is over the limit of 292 years");

    private IReadOnlyList<RegistryLogin> ReadRegistries(YamlEntry? entry, FieldReader fields)
    {
        if (fields.Nodes.Map(entry) is not { } hosts)
        {
            return Registries;
        }

        var logins = Registries.ToDictionary(login => login.Host);
        foreach (var login in hosts.Entries.Select(host => ReadLogin(host, fields)).OfType<RegistryLogin>())
        {
            logins[login.Host] = login;
        }

        return logins.Count <= MaxRegistries ? [.. logins.Values] : throw new DiagnosticException(
            Diagnostic.Error(entry!.Key.Span, $"there are more registries than the limit of {MaxRegistries}"));
    }

    private static RegistryLogin? ReadLogin(YamlEntry host, FieldReader fields)
    {
        var what = $"the login for {Quote(host.Name)}";
        if (fields.Object(host.Value, what, "type", "username", "password", "auth") is not { } map)
        {
            return null;
        }

        var login = new RegistryLogin(ImageName.RegistryHost(host.Name));
        var type = fields.Scalar(map["type"]);
        switch (type?.Text)
        {
            case null or "basic":
                if (map["auth"] is { } unused)
                {
                    fields.Diagnostics.Warning(unused.Key.Span, "\"auth\" is ignored", "it needs type: encodedauth");
                }

                return login with
                {
                    Username = fields.Value(map["username"]),
                    Password = fields.Value(map["password"]),
                };

            // Agola's code uses the first spelling, and its documentation the second.
            case "encodedauth" or "encodeauth":
                return login with { Encoded = fields.Value(map["auth"]) };
            default:
                fields.Diagnostics.Warning(
                    type.Span, $"{what} is ignored: its type is {Quote(type.Text)}", "use basic or encodedauth");
                return null;
        }
    }
}
