using System.Net.Sockets;

namespace Mynah.Runner.Tests.Shared;

public sealed class CausesTests
{
    [Fact]
    public void NestedException_CauseIsTheInnermostMessage()
    {
        var error = new HttpRequestException("request failed", new AggregateException(new IOException("disk full")));

        Assert.Equal("disk full", error.Cause());
    }

    [Theory]
    [InlineData(SocketError.TryAgain)]
    [InlineData(SocketError.HostNotFound)]
    [InlineData(SocketError.NoData)]
    public void DnsError_CauseNamesTheHostName(SocketError code) => Assert.Equal(
        "its host name cannot be resolved",
        new HttpRequestException("request failed", new SocketException((int)code)).Cause());

    [Fact]
    public void OtherSocketError_KeepsItsMessage()
    {
        var refused = new SocketException((int)SocketError.ConnectionRefused);

        Assert.Equal(refused.Message, new IOException("request failed", refused).Cause());
    }

    [Theory]
    [InlineData(null, false)]
    [InlineData("", false)]
    [InlineData("0", false)]
    [InlineData("false", false)]
    [InlineData("1", true)]
    [InlineData("true", true)]
    public void Describe_IsOneLine_UnlessStackTracesAreOn(string? setting, bool showsTrace)
    {
        var error = new IOException("outer", new FormatException("first\r\nsecond\nthird"));
        var before = Environment.GetEnvironmentVariable("MYNAH_STACK_TRACES");
        Environment.SetEnvironmentVariable("MYNAH_STACK_TRACES", setting);
        try
        {
            Assert.Equal(showsTrace ? error.ToString() : "first second third (FormatException)", error.Describe());
        }
        finally
        {
            Environment.SetEnvironmentVariable("MYNAH_STACK_TRACES", before);
        }
    }
}
