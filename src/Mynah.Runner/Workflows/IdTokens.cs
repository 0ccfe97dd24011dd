using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>Requests a step's signed identity tokens, and returns them by name.</summary>
public delegate Task<IReadOnlyDictionary<string, Secret>> SignIdTokens(int step, CancellationToken cancel);

/// <summary>Requests a step's identity tokens when the step starts, so that the tokens can be short-lived.</summary>
internal sealed class IdTokens(WorkflowJob job)
{
    // Each token uses memory, because it is masked until the workflow ends.
    private const int MaxPerWorkflow = 100;

    private int _signed;

    public async Task<IReadOnlyDictionary<string, Secret>> ForAsync(int step, CancellationToken cancel)
    {
        var wanted = IdTokenPart.Of(job.Workflow.Steps[step]);
        if (wanted.Count == 0)
        {
            return ReadOnlyDictionary<string, Secret>.Empty;
        }

        var secrets = job.Pipeline.Secrets;
        if (job.SignIdTokens is not { } sign)
        {
            return wanted.ToDictionary(token => token.Name, token => secrets.FindSecret(token.Name)
                ?? throw new StepException(Fault.Step, $"{token.Source}: only a server signs identity tokens"));
        }

        if (Interlocked.Add(ref _signed, wanted.Count) > MaxPerWorkflow)
        {
            throw new StepException(Fault.Step, $"the workflow passes the limit of {MaxPerWorkflow} identity tokens");
        }

        // Mask the token and its signature. The claims stay visible, because users need them to debug a trust policy.
        var tokens = await sign(step, cancel);
        secrets.AlsoMask([.. tokens.Values, .. tokens.Values.Select(one => new Secret(one.Reveal().Split('.')[^1]))]);
        return tokens;
    }
}
