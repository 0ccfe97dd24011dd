using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>Has the identity tokens of a step signed, and gives them by their names.</summary>
public delegate Task<IReadOnlyDictionary<string, Secret>> SignIdTokens(int step, CancellationToken cancel);

/// <summary>Gets a step's identity tokens as it starts, so that they can be short-lived however late that is.</summary>
internal sealed class IdTokens(WorkflowJob job)
{
    // Each is masked until the workflow ends, which takes memory.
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

        // The claims are no secret, and showing them is how a trust policy is debugged. The signature is.
        var tokens = await sign(step, cancel);
        secrets.AlsoMask([.. tokens.Values, .. tokens.Values.Select(one => new Secret(one.Reveal().Split('.')[^1]))]);
        return tokens;
    }
}
