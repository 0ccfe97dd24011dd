using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class PodReaderTests
{
    [Fact]
    public void Containers_StartInOrderBeforeTheSteps()
    {
        var task = ReadTask("""
            steps: [run: make], environment: {OF_TASK: 1}, runtime: {type: pod, containers: [
                  {image: golang, environment: {OF_MAIN: 1}},
                  {image: 'quay.io/db/postgres:16', environment: {OF_SERVICE: 1}, user: 999, working_dir: /data},
                  {image: postgres, entrypoint: 'sh  -c "a b"', privileged: true}]}
            """);

        Assert.Equal(
            [
                ("setup", StepRole.Setup), ("service postgres", StepRole.Service),
                ("service postgres (2)", StepRole.Service), ("make", StepRole.Work),
            ],
            task.Steps.Select(step => (step.Name, step.Role)));
        Assert.Equal([[], [0], [1], [2]], task.Steps.Select(step => step.After.ToArray()));
        Assert.Empty(task.Environment);
        Assert.Equal(["OF_MAIN"], task.Steps[0].Environment.Keys);
        Assert.Equal(["OF_SERVICE"], task.Steps[1].Environment.Keys);

        var first = Assert.IsType<RunContainer>(task.Steps[1].Action);
        Assert.True(first.Detach);
        Assert.Equal(
            ("999", "/data", PullPolicy.FreshOnAgents),
            (first.Container.User, first.Container.Directory, first.Container.Pull));

        var second = Assert.IsType<RunContainer>(task.Steps[2].Action).Container;
        Assert.Equal(["sh", "", "-c", "\"a", "b\""], second.Entrypoint);
        Assert.True(second.Privileged);
    }

    [Theory]
    [InlineData("", "", null, "~/project", null, null)]
    [InlineData("", "user: app, working_dir: ~/job", "app", "~/job", null, null)]
    [InlineData("user: 0, working_dir: mine,", "user: app, working_dir: /job", "0", "mine", null, null)]
    [InlineData("user: root,", "user: app, working_dir: /job, entrypoint: httpd", "root", "/job", "app", "/job")]
    public void UserAndFolder_AreTheTasksElseTheContainers(
        string task, string container, string? user, string folder, string? ownUser, string? ownFolder)
    {
        var main = MainOf($"{task} runtime: {{containers: [{{image: busybox, {container}}}]}}");

        Assert.Equal(
            (user, folder, ownUser, ownFolder),
            (main.User, main.Directory, main.Container.User, main.Container.Directory));
    }

    [Fact]
    public void Volumes_BecomeMemoryMounts() => Assert.Equal(
        [new MemoryMount("/a", "size=1572864"), new MemoryMount("/b"), new MemoryMount("/c", "size=4096")],
        MainOf("""
            runtime: {containers: [{image: busybox, volumes: [
                  {path: /a, tmpfs: {size: 1.5Mi}}, {path: /b, tmpfs: {}}, {path: /c, tmpfs: {size: 4096}}]}]}
            """).Container.Mounts);

    [Theory]
    [InlineData("true", Trust.None, true)]
    [InlineData("true", Trust.Security, false)]
    [InlineData("false", Trust.None, false)]
    public void PrivilegedContainer_NeedsTrustOrAWillingRunner(string privileged, Trust trust, bool needsRunner)
    {
        var config = TaskWith($"runtime: {{containers: [{{image: a}}, {{image: b, privileged: {privileged}}}]}}");
        var request = new PlanRequest(new AgolaProject((".agola/config.yml", config)), At("refs/heads/main"));

        var plan = Planner.Plan(request with { Policy = new() { Trust = trust } }).Plan;

        Assert.Equal(needsRunner, Assert.Single(plan!.Workflows).NeedsPrivilegedRunner);
    }

    [Fact]
    public void Architecture_IsAlsoALabel()
    {
        var task = ReadTask("runtime: {arch: 386, containers: [{image: busybox}]}");

        Assert.Equal("386", task.Architecture);
        Assert.Equal(["386"], task.Labels["arch"]);
        Assert.Empty(ReadTask("steps: []").Labels);
    }

    [Theory]
    [InlineData("{containers: []}", "no containers")]
    [InlineData("{type: vm, containers: [{image: a}]}", "runtime type \"vm\"")]
    [InlineData("{arch: x86_64, containers: [{image: a}]}", "architecture \"x86_64\"")]
    [InlineData("{containers: [busybox]}", "a container must be a map")]
    [InlineData("{containers: [{imgae: a}]}", "no image")]
    [InlineData("{containers: [{image: a, working_dir: ~app/x}]}", "another user's home")]
    [InlineData("{containers: [{image: a, volumes: [{path: /v}]}]}", "needs \"tmpfs\"")]
    [InlineData("{containers: [{image: a, volumes: [{path: v, tmpfs: {}}]}]}", "absolute")]
    [InlineData("{containers: [{image: a, volumes: [{path: /v, tmpfs: {size: 1GB}}]}]}", "not a size")]
    public void BadRuntime_Refused(string runtime, string reason) =>
        Assert.Contains(reason, Refusal(TaskWith($"runtime: {runtime}")).Message);

    [Theory]
    [InlineData("image: 'app:'", "not an image name")]
    [InlineData("image: a, entrypoint: httpd, working_dir: ~/www", "starts in the image's folder")]
    public void DoubtfulContainer_DrawsAWarning(string container, string warning)
    {
        var result = PlanYaml(TaskWith($"runtime: {{containers: [{{{container}}}]}}"));

        Assert.NotNull(result.Plan);
        Assert.Contains(warning, Assert.Single(result.Diagnostics).Message);
    }

    private static StartMain MainOf(string fields) => Assert.IsType<StartMain>(ReadTask(fields).Steps[0].Action);
}
