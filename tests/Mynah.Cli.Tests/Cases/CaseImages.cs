namespace Mynah.Cli.Tests.Cases;

/// <summary>The images that the cases name. They are made once for an engine, and need no registry.</summary>
internal static class CaseImages
{
    private const string Box = "mynah-test/box";

    private const string Furnish =
        "mkdir -p /srv /usr/bin && echo 'hello from web' > /srv/index.html && ln -sf /bin/busybox /usr/bin/env";

    private static readonly Lazy<bool> AreMade = new(Make);

    public static void Require()
    {
        TestEngine.Require();
        Assert.True(AreMade.Value);
    }

    private static bool Make()
    {
        if (Tool.Try("/", "docker", "image", "inspect", $"{Box}:2").ExitCode == 0)
        {
            return true;
        }

        var container = TestEngine.Docker("create", "--network", "none", TestEngine.Shell, "sh", "-c", Furnish);
        TestEngine.Docker("start", "--attach", container);
        Commit(container, $"{Box}-web", """CMD ["httpd","-f","-p","8080","-h","/srv"]""");
        Commit(container, $"{Box}-env", """ENTRYPOINT ["/bin/sh","-c","env | sort"]""");
        Commit(container, Box, """CMD ["sh"]""");
        TestEngine.Docker("rm", container);
        TestEngine.Docker("tag", Box, $"{Box}:1");
        TestEngine.Docker("tag", Box, $"{Box}:2");
        return true;
    }

    private static void Commit(string container, string image, string change) => TestEngine.Docker(
        "commit", "--change=ENV PATH=/usr/local/bin:/usr/bin:/bin", $"--change={change}", container, image);
}
