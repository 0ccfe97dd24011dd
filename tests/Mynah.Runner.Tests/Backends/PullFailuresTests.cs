using Mynah.Runner.Backends;

namespace Mynah.Runner.Tests.Backends;

public sealed class PullFailuresTests
{
    [Theory]
    [InlineData("dial tcp: lookup r.test: no such host", true, Fault.System)]
    [InlineData("cannot pull r.test/auth: connect: network is unreachable", true, Fault.System)]
    [InlineData("pull access denied for acme/unreachable, repository does not exist", false, Fault.Step)]
    [InlineData("unauthorized: connection refused by policy", false, Fault.Step)]
    [InlineData("write /var/lib/docker/tmp: no space left on device", false, Fault.System)]
    public void EnginesMessage_ToldApartWhateverTheImageIsCalled(string message, bool isUnreachable, Fault fault) =>
        Assert.Equal((isUnreachable, fault), (PullFailures.IsUnreachable(message), PullFailures.FaultOf(message)));
}
