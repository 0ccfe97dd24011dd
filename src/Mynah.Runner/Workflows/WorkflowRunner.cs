using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Backends;
using Mynah.Runner.Host;

namespace Mynah.Runner.Workflows;

/// <summary>What all the workflows on one machine share.</summary>
public sealed record RunnerContext(IBackend Backend, ScratchFolder Scratch, TimeProvider Clock);

/// <summary>Runs one workflow on a backend, and removes all of its resources afterwards.</summary>
public sealed class WorkflowRunner(RunnerContext context)
{
    /// <summary>Cancelling stops the steps and returns <see cref="Status.Killed"/> instead of throwing.</summary>
    public async Task<WorkflowResult> RunAsync(WorkflowJob job, IWorkflowObserver observer, CancellationToken cancel)
    {
        if (WhyUnrunnable(job) is { } obstacle)
        {
            return NeverStarted(job, observer, Failed(Fault.Step, obstacle));
        }

        var variables = new Variables(job, context.Backend.Platform, context.Clock);
        ISandbox sandbox;
        try
        {
            sandbox = await context.Backend.OpenAsync(job.Workflow, variables.CredentialAsync, cancel);
        }
        catch (Exception error) when (Failures.Explain(error) is { } failure)
        {
            return NeverStarted(job, observer, Failed(failure.Fault, failure.Message));
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            return NeverStarted(job, observer, new WorkflowResult(Status.Killed));
        }

        await using (sandbox)
        {
            await using var steps = new StepRunner(context, job, sandbox, variables, observer);
            var result = await new WorkflowRun(job.Workflow, steps, observer, context.Clock).RunAsync(cancel);
            return result with { Outputs = variables.Outputs };
        }
    }

    private string? WhyUnrunnable(WorkflowJob job) => job.Workflow switch
    {
        { Architecture: { } wanted } when !context.Backend.Platform.Runs(wanted) =>
            $"it needs the architecture {wanted}, and this machine is {context.Backend.Platform.Architecture}",
        { NeedsPrivilegedRunner: true } when !job.Pipeline.MayRunPrivileged =>
            "it has a privileged container, which only a trusted run (--trusted) may start",
        _ => null,
    };

    private static WorkflowResult Failed(Fault fault, string reason) =>
        new(Status.Failure) { Fault = fault, Reason = reason };

    private static WorkflowResult NeverStarted(WorkflowJob job, IWorkflowObserver observer, WorkflowResult result)
    {
        for (var step = 0; step < job.Workflow.Steps.Count; step++)
        {
            observer.StepChanged(step, new StepState(Status.Skipped) { Reason = "the workflow could not start" });
        }

        return result;
    }
}
