namespace Mynah.Testing;

/// <summary>The container engine at DOCKER_HOST, which ./test finds or starts.</summary>
internal static class TestEngine
{
    /// <summary>Busybox, with the users root and app (1000). scripts/test-engine makes it.</summary>
    public const string Shell = "mynah-test/shell";

    private static readonly Lazy<bool> IsReady =
        new(() => Tool.IsInstalled("docker") && Tool.Try("/", "docker", "image", "inspect", Shell).ExitCode == 0);

    /// <summary>The path of its socket.</summary>
    public static string Socket =>
        new Uri(Docker("context", "inspect", "--format={{.Endpoints.docker.Host}}")).LocalPath;

    public static void Require()
    {
        QuickRun.LeaveOut("a container engine");
        Assert.SkipUnless(IsReady.Value, $"no container engine with the image {Shell} answers");
    }

    public static string Docker(params string[] arguments) => Tool.Run("/", "docker", arguments);
}
