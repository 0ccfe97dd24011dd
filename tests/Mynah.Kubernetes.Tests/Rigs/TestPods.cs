using k8s.Models;
using Mynah.Kubernetes.Specs;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Tests.Rigs;

/// <summary>Turns configs into pod specs, with no cluster.</summary>
internal static class TestPods
{
    public static ClusterOptions Plain => new(TimeProvider.System);

    public static ClusterOptions Generous =>
        Plain with { Allowed = ClusterOptions.Permissions.Aggregate((all, permission) => all | permission) };

    public static Workflow WorkflowOf(string config, string path = ".mynah/main.yaml")
    {
        var trigger = new Trigger
        {
            Event = EventKind.Push,
            Repository = new Repository("acme", "app"),
            Commit = new Commit(new string('0', 40), "refs/heads/main") { Branch = "main" },
        };
        var request = new PlanRequest(new ConfigFiles([(path, config)]), trigger);
        var result = Planner.Plan(request with { Policy = new Policy { Trust = Trust.All } });
        Assert.True(result.Plan is not null, string.Join('\n', result.Diagnostics));
        return result.Plan.Workflows[0];
    }

    public static V1Pod PodOf(string config, ClusterOptions? options = null) => PodOf(WorkflowOf(config), options);

    public static V1Pod PodOf(Workflow workflow, ClusterOptions? options = null)
    {
        options ??= Plain;
        var slots = Slot.For(workflow, options.Allowed);
        return new PodSpec(workflow, slots, options, new Platform("linux", "arm64")).Build("pod", hasPullSecret: true);
    }

    /// <summary>The container of a step's first attempt.</summary>
    public static V1Container Of(this V1Pod pod, string step) =>
        pod.Spec.Containers.First(container => container.Name.EndsWith($"-{step}", StringComparison.Ordinal));

    public static V1Volume VolumeAt(this V1Pod pod, string step, string path) => pod.Spec.Volumes.Single(
        volume => volume.Name == pod.Of(step).VolumeMounts.Single(mount => mount.MountPath == path).Name);
}
