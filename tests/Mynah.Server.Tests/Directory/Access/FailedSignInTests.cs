using Microsoft.Extensions.Time.Testing;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Tests.Directory.Access;

public sealed class FailedSignInTests
{
    private const string Fetch = "/git/acme/app.git/info/refs?service=git-upload-pack";

    [Fact]
    public async Task ManyBadCredentials_AreToldToWaitWhileGoodOnesFromTheSameAddressWork()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var server = await TestServer.StartAsync(options => options with { Clock = clock });
        var ada = await server.AddUserAsync("ada");
        var guesser = server.As("a-guess");
        for (var round = 0; round < FailedSignIns.MaxPerWindow / 4; round++)
        {
            await guesser.RefusedAsync(401, "GET", "/api/user");
            await guesser.RefusedAsync(401, "GET", Fetch);
            await guesser.RefusedAsync(401, "GET", AgentRoutes.Connect);
            await server.Anonymous.RefusedAsync(401, "POST", "/api/sign-in", """{"code":"a-guess"}""");
        }

        clock.Advance(TimeSpan.FromSeconds(15));
        Assert.Equal(TimeSpan.FromSeconds(45), (await guesser.SendAsync("GET", "/api/user")).Headers.RetryAfter!.Delta);
        await guesser.RefusedAsync(429, "GET", Fetch);
        await guesser.RefusedAsync(429, "GET", AgentRoutes.Connect);
        await server.Anonymous.RefusedAsync(429, "POST", "/api/session", """{"token":"a-guess"}""");
        Assert.Equal(HttpStatusCode.TooManyRequests, await GuessAsync(server, "192.0.2.1"));
        Assert.Single(server.Log, line => line.Contains("sign-ins from 127.0.0.1 failed"));

        await ada.GetAsync("/api/user");
        server.Checkout().Push(("file", "git asks without its token first"));
        await server.As(TestServer.AgentSecret).RefusedAsync(400, "GET", AgentRoutes.Connect, saying: "WebSocket");

        clock.Advance(TimeSpan.FromSeconds(45));
        await guesser.RefusedAsync(401, "GET", "/api/user");
    }

    [Fact]
    public async Task BehindATrustedProxy_EachClientIsCountedByWhatTheProxySaw()
    {
        await using var server = await TestServer.StartAsync(options => options with
        {
            Clock = new FakeTimeProvider(DateTimeOffset.UtcNow),
            TrustedProxies = [IPNetwork.Parse("127.0.0.0/8")],
        });
        for (var count = 0; count < FailedSignIns.MaxPerWindow; count++)
        {
            await GuessAsync(server, $"198.51.100.{count}, 192.0.2.1, 127.0.0.2");
            await GuessAsync(server, $"2001:db8::{count}");
        }

        Assert.Equal(HttpStatusCode.TooManyRequests, await GuessAsync(server, "192.0.2.1"));
        Assert.Equal(HttpStatusCode.TooManyRequests, await GuessAsync(server, "2001:db8::ffff"));
        Assert.Equal(HttpStatusCode.Unauthorized, await GuessAsync(server, "192.0.2.2"));
        Assert.Equal(HttpStatusCode.Unauthorized, await GuessAsync(server, "2001:db8:0:1::1"));
    }

    private static async Task<HttpStatusCode> GuessAsync(TestServer server, string forwardedFor)
    {
        using var request = server.As("a-guess").Request("GET", "/api/user");
        request.Headers.Add("X-Forwarded-For", forwardedFor);
        using var reply = await ApiCaller.Http.SendAsync(request);
        return reply.StatusCode;
    }
}
