using Mynah.Runner.Backends;

namespace Mynah.Runner.Tests.Backends;

public sealed class PullFailuresTests
{
    [Theory]
    [InlineData("dial tcp: lookup r.test: no such host", true, Fault.System)]
    [InlineData("cannot pull r.test/auth: connect: network is unreachable", true, Fault.System)]
    [InlineData("pull access denied for acme/unreachable, repository does not exist", false, Fault.Step)]
    [InlineData("unauthorized: connection refused by policy", false, Fault.Step)]
    [InlineData("toomanyrequests: You have reached your pull rate limit", true, Fault.System)]
    [InlineData("received unexpected HTTP status: 502 Bad Gateway", true, Fault.System)]
    [InlineData("unexpected status from HEAD request to https://r.test/v2/a/manifests/1: 500", true, Fault.System)]
    [InlineData("invalid status code from registry 503 (Service Unavailable)", true, Fault.System)]
    [InlineData("cannot pull toomanyrequests: manifest unknown", false, Fault.Step)]
    [InlineData("cannot pull status:503: manifest for status:503 not found", false, Fault.Step)]
    [InlineData("write /var/lib/docker/tmp: no space left on device", false, Fault.System)]
    public void EnginesMessage_ToldApartWhateverTheImageIsCalled(string message, bool isUnavailable, Fault fault) =>
        Assert.Equal((isUnavailable, fault), (PullFailures.IsUnavailable(message), PullFailures.FaultOf(message)));
}
