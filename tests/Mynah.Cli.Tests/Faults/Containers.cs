namespace Mynah.Cli.Tests.Faults;

/// <summary>Reaches into the one container that an agent is running.</summary>
internal static class Containers
{
    /// <summary>Lets on a step that waits for a file.</summary>
    public static void Touch(Daemon agent, string file)
    {
        var running = TestEngine.Docker("ps", "--quiet", "--filter", $"label=mynah.owner={agent.Process.Identity}");

        // The step may end, and take the command with it, before that has returned.
        Tool.Try("/", "docker", "exec", Assert.Single(running.Split('\n')), "touch", file);
    }

    public static Task AwaitSweptAsync(Daemon agent) =>
        Eventually.TrueAsync(() => EngineObjects.Of(agent.Process.Identity).Count == 0);
}
