using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Backends;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>Resolves the placeholders in a plan's values: secrets, outputs, and facts known only at run time.</summary>
internal sealed class Variables(WorkflowJob job, Platform platform, TimeProvider clock)
{
    // Linux refuses to start a program with a larger variable.
    private const int MaxBytes = 128 * 1024;

    private readonly ConcurrentDictionary<int, Dictionary<string, string>> _outputs = new();
    private readonly IdTokens _idTokens = new(job);

    /// <summary>The outputs of all steps. If two steps write the same name, the later step in the file wins.</summary>
    public Dictionary<string, Secret> Outputs => _outputs
        .OrderBy(step => step.Key)
        .SelectMany(step => step.Value)
        .GroupBy(output => output.Key)
        .ToDictionary(outputs => outputs.Key, outputs => new Secret(outputs.Last().Value));

    public void AddOutputs(int step, Dictionary<string, string> outputs) => _outputs[step] = outputs;

    public async Task<Dictionary<string, string>> ForAsync(
        StepDecision decision,
        StepPaths paths,
        CancellationToken cancel)
    {
        var tokens = await _idTokens.ForAsync(decision.Step, cancel);
        var environment = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (var (name, value) in job.Workflow.Environment.Concat(job.Workflow.Steps[decision.Step].Environment))
        {
            environment[name] = Check(name, Fill(value, part => part switch
            {
                OutputPart output => Output(output, decision.Step),
                IdTokenPart token => tokens[token.Name].Reveal(),
                FactPart fact => ValueOf(fact.Fact, decision, paths),
                _ => Plain(part),
            }));
        }

        return environment;
    }

    public async Task<RegistryCredential?> CredentialAsync(string host, CancellationToken cancel) =>
        job.Workflow.Registries.LastOrDefault(login => login.Host == host) switch
        {
            { Encoded: { } encoded } => RegistryCredential.Decode(Fill(encoded, Plain))
                ?? throw new StepException(Fault.Step, $"the login for {host} is not base64 of user:password"),
            { Username: { } user } login when Fill(user, Plain) is [_, ..] name =>
                new RegistryCredential(name, new Secret(Fill(login.Password ?? Value.Of(""), Plain))),
            _ => await job.Pipeline.Credentials(host, cancel),
        };

    private static string Fill(Value value, Func<ValuePart, string> text) => string.Concat(value.Parts.Select(
        part => part is { InJson: true } and not TextPart
            ? JsonText.Escape(text(part), JsonEscapes.Html)
            : text(part)));

    private string Plain(ValuePart part) => part switch
    {
        TextPart text => text.Text,
        VariablePart variable => job.Pipeline.Secrets.FindVariable(variable.Name)?.Reveal() ?? "",
        SecretPart secret => job.Pipeline.Secrets.FindSecret(secret.Name)?.Reveal()
            ?? throw new StepException(Fault.Step, $"{secret.Source}: there is no secret \"{secret.Name}\""),
        _ => throw new ArgumentException($"{part} has a meaning only in a step", nameof(part)),
    };

    /// <summary>Reads an output only from the step's ancestors, so that the value does not depend on timing.</summary>
    private string Output(OutputPart output, int step) =>
        Ancestry.OfStep(job.Workflow.Steps, step)
            .Select(earlier => _outputs.GetValueOrDefault(earlier)?.GetValueOrDefault(output.Name))
            .LastOrDefault(value => value is not null)
        ?? job.InheritedOutputs.GetValueOrDefault(output.Name)?.Reveal()
        ?? throw new StepException(
            Fault.Step,
            $"{output.Source}: no step or workflow before this one wrote the output \"{output.Name}\"");

    private string ValueOf(Fact fact, StepDecision decision, StepPaths paths) => fact switch
    {
        Fact.Workspace => paths.Workspace,
        Fact.OutputFile => paths.OutputFile,
        Fact.Machine => Environment.MachineName,
        Fact.Platform => platform.ToString(),
        Fact.Now => clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
        Fact.Status => (decision.SeesFailure ? Status.Failure : Status.Success).Name(),
        _ => throw new ArgumentOutOfRangeException(nameof(fact)),
    };

    private static string Check(string name, string value) =>
        value.Contains('\0') ? throw new StepException(Fault.Step, $"the variable {name} holds a NUL character")
        : Encoding.UTF8.GetByteCount(value) + name.Length + 2 > MaxBytes
            ? throw new StepException(Fault.Step, $"the variable {name} is larger than the limit of 128 KiB")
            : value;
}
