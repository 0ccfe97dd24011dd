using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Mynah.Protocol.Api;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Tests.Directory.Access;

/// <summary>
/// Whatever a route would change is named by something that is not there, and the bodies are empty. So a call that is
/// let in is then mostly refused for what it asks, which looks different from being refused for who asks.
/// </summary>
public sealed class EveryRouteTests
{
    private const string Missing = "999999";

    private enum Outcome
    {
        LetIn,
        AskedToSignIn,
        Forbidden,
        Hidden,
        Crashed,
    }

    [Fact]
    public async Task RouteTableAndRules_CoverEachOther()
    {
        await using var server = await TestServer.StartAsync();
        var routes = RoutesOf(server);
        var used = routes.Select(route => RouteRules.Find(route.Method, route.Template)).ToList();

        AssertNone(routes.Where((_, index) => used[index] < 0).Select(route => $"RouteRules has no line for {route}"));
        AssertNone(RouteRules.All.Where((_, index) => !used.Contains(index)).Select(rule => $"no route fits {rule}"));
    }

    [Theory]
    [InlineData(Visibility.Public)]
    [InlineData(Visibility.Internal)]
    [InlineData(Visibility.Private)]
    public async Task EveryRouteAsEveryCaller_IsAnsweredAsTheRulesSay(Visibility visibility)
    {
        await using var server = await TestServer.StartAsync(options =>
            options with { PrometheusToken = "metrics-token-of-the-tests" });
        var cast = new Cast(server);
        await cast.SetUpAsync(visibility);
        var faults = new List<string>();

        // Reading comes before a badge is published, and deleting last, since it switches the repository off.
        foreach (var route in RoutesOf(server).OrderBy(route => (route.Method != "GET", route.Method == "DELETE")))
        {
            var rule = RouteRules.Find(route.Method, route.Template);
            foreach (var actor in rule < 0 ? [] : Cast.Actors)
            {
                var expected = Expect(RouteRules.All[rule].Need, actor, route, visibility);
                if (expected is not null && await TryAsync(server, cast, actor, route) is var (seen, reply)
                    && seen != expected)
                {
                    faults.Add($"{route} as {actor.Name}: expected {expected}, got {seen} ({reply})");
                }
            }

            await cast.RestoreTokensAsync();
        }

        AssertNone(faults);
    }

    /// <summary>Null for a call that is not to be tried.</summary>
    private static Outcome? Expect(Need need, Actor actor, Route route, Visibility visibility)
    {
        var isAdmin = actor.Name == "admin";
        var isVisible = visibility == Visibility.Public || (visibility == Visibility.Internal && actor.IsUser);
        var inOrg = isAdmin ? Role.Admin : actor.InOrg;
        var inShop = Most(inOrg, actor.InGroup);
        var inGroup = route.Template.StartsWith("/api/orgs", StringComparison.Ordinal) ? inOrg : inShop;
        var inRepository = Most(inShop, actor.InRepository, isVisible ? Role.Read : Role.None);
        var isLetIn = need switch
        {
            Need.Nothing => true,
            Need.User => actor.IsUser,
            Need.Administrator => isAdmin,
            Need.Read or Need.Sight => inRepository >= Role.Read,
            Need.Write => inRepository >= Role.Write,
            Need.Admin => inRepository == Role.Admin,
            Need.GroupRead => inGroup >= Role.Read,
            Need.GroupAdmin => inGroup == Role.Admin,
            Need.Lease => actor.Name == "lease",
            Need.Clone when actor.Name == "other-lease" => visibility != Visibility.Private,
            Need.Clone => inRepository >= Role.Read || actor.Name == "lease",
            _ => actor.Name == "agent" && route.Template == "/api/agent/connect",
        };
        var isAboutAThing = need is not (Need.Administrator or Need.Lease) || route.Template.Contains("{org_id");
        return need switch
        {
            // It answers only when nothing runs, and the leases' workflows do.
            _ when isLetIn && route.Template.EndsWith("norunningpipelines", StringComparison.Ordinal) => null,
            _ when isLetIn => Outcome.LetIn,
            Need.OwnCredential => Outcome.AskedToSignIn,
            Need.Clone when actor.Name == "other-lease" => Outcome.Forbidden,
            _ when !actor.IsUser => Outcome.AskedToSignIn,
            _ when isAboutAThing && inRepository == Role.None => Outcome.Hidden,
            _ => Outcome.Forbidden,
        };
    }

    private static async Task<(Outcome, string)> TryAsync(TestServer server, Cast cast, Actor actor, Route route)
    {
        var body = route.Method is "GET" or "HEAD" or "DELETE" ? null : "{}";
        using var request = server.As(actor.Token).Request(route.Method, PathOf(route, cast), body);
        if (route is { Template: "/authorize", Method: "POST" })
        {
            request.Content = new FormUrlEncodedContent([]);
        }

        // A stream never ends, so the body of what succeeds is not waited for.
        using var reply = await ApiCaller.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        var text = reply.IsSuccessStatusCode ? "" : (await reply.Content.ReadAsStringAsync()).Trim();
        var outcome = (int)reply.StatusCode switch
        {
            401 or 429 => Outcome.AskedToSignIn,
            403 => Outcome.Forbidden,
            404 when text.Contains(Guard.HiddenRepository) || text.Contains(Guard.HiddenGroup) => Outcome.Hidden,
            405 or >= 500 => Outcome.Crashed,
            404 when text.Contains("such route") => Outcome.Crashed,
            _ => Outcome.LetIn,
        };
        return (outcome, $"{(int)reply.StatusCode} {text}");
    }

    private static string PathOf(Route route, Cast cast) => route switch
    {
        ("GET", "/git/{**path}") => "/git/acme/shop/app.git/info/refs?service=git-upload-pack",
        ("POST", "/git/{**path}") => "/git/acme/shop/app.git/git-receive-pack",
        ("PUT", "/git/{**path}") => $"/git/acme/shop/app.git/info/lfs/objects/{new string('0', 64)}",
        (_, "/api/badges/{**path}") => "/api/badges/acme/shop/app/status.svg",
        (_, "/api/groups/lookup/{**path}") => "/api/groups/lookup/acme/shop",
        _ => Regex.Replace(route.Template, @"{\**(\w+).*?}", hole => hole.Groups[1].Value switch
        {
            "reader_id" => cast.Values["repo_id"],
            var name => cast.Values.GetValueOrDefault(name, Missing),
        }),
    };

    private static List<Route> RoutesOf(TestServer server) =>
    [
        .. from endpoint in server.Service<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
           from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["any method"]
           select new Route(method, "/" + endpoint.RoutePattern.RawText!.Trim('/')),
    ];

    private static Role Most(params Role[] roles) => roles.Max();

    private static void AssertNone(IEnumerable<string> faults)
    {
        var all = string.Join('\n', faults);
        Assert.True(all.Length == 0, all);
    }

    private sealed record Route(string Method, string Template)
    {
        public override string ToString() => $"{Method} {Template}";
    }
}
