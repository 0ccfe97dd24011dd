using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Specs;

/// <summary>
/// The pod's container for one attempt at a step. A pod cannot add or restart containers, so it is created with a
/// container for every possible attempt.
/// </summary>
/// <param name="Name">The container's name.</param>
/// <param name="Id">The step's position in its workflow.</param>
/// <param name="Step">The step.</param>
/// <param name="Container">The step's container.</param>
/// <param name="AllowedOptions">The step's Kubernetes options after filtering.</param>
internal sealed record Slot(string Name, int Id, Step Step, Container Container, AllowedOptions AllowedOptions)
{
    // A node reports the status of every container in a pod whenever one changes.
    private const int MaxInPod = 256;

    /// <summary>Whether this container replaces a privileged container that the node fails to start.</summary>
    public bool IsFallback { get; init; }

    public KubernetesOptions Options => AllowedOptions.Options;

    public bool IsPrivileged => Container.Privileged && Options.Security.Privileged != false;

    public bool IsDetached => Step.IsDetached();

    public bool RunsScript => Step.Action is RunContainer run && run.HasScript();

    public static List<Slot> For(Workflow workflow, StepPermissions allowed)
    {
        var slots = new List<Slot>();
        foreach (var (id, step) in workflow.Steps.Index().Where(step => step.Item.Skip is null))
        {
            if (step.ContainerOrNull() is not { } container)
            {
                continue;
            }

            if (UnsupportedOptions.Of(step) is { } why)
            {
                throw new StepException(Fault.Step, $"{step.Source}: step \"{step.Name}\" cannot run: {why}");
            }

            var name = $"s{id}-{PodLayout.Slug(step.Name, 40)}".TrimEnd('-');
            var slot = new Slot(name, id, step, container, AllowedOptions.For(container, allowed));
            for (var attempt = 1; attempt <= step.Retries + 1; attempt++)
            {
                slots.Add(attempt == 1 ? slot : slot with { Name = $"{name}-{attempt}" });
                if (slot.IsPrivileged)
                {
                    slots.Add(slot with { Name = $"{slots[^1].Name}-caps", IsFallback = true });
                }
            }
        }

        return slots.Count <= MaxInPod ? slots : throw new StepException(
            Fault.Step,
            $"its steps and their retries need {slots.Count} containers, and the limit on Kubernetes is {MaxInPod}; "
            + "split the workflow");
    }
}
