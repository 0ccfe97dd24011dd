namespace Mynah.Runner.Tests.Backends;

public sealed class NetrcTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task StepHasTheVariables_TheyMoveIntoItsNetrc()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            steps:
            - name: has
              image: mynah-test/shell
              environment: {CI_NETRC_MACHINE: git.test, CI_NETRC_USERNAME: ada, CI_NETRC_PASSWORD: '%s`id`\n'}
              commands: [cat ~/.netrc, stat -c %a ~/.netrc, env | grep NETRC]
            - name: lacks
              image: mynah-test/shell
              commands: [test -e ~/.netrc || echo none]
            - name: homeless
              image: mynah-test/shell
              environment: {CI_NETRC_MACHINE: git.test, HOME: /missing}
              commands: [echo ran]
            """);

        Assert.Equal(
            ["machine git.test", "login ada", @"password %s`id`\n", "600", "CI_NETRC_MACHINE=git.test"],
            run["has"].Output);
        Assert.Equal(["none"], run["lacks"].Output);
        Assert.Matches("^warning: /missing/.netrc cannot be written.* ran$", string.Join(' ', run["homeless"].Output));
    }
}
