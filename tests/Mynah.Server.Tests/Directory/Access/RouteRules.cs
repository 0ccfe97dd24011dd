using System.Text.RegularExpressions;

namespace Mynah.Server.Tests.Directory.Access;

/// <summary>What it takes to call a route.</summary>
internal enum Need
{
    Nothing,
    User,
    Administrator,
    Read,
    Write,
    Admin,

    /// <summary>A role in the group, or the right to read something in it.</summary>
    Sight,
    GroupRead,
    GroupAdmin,
    Lease,

    /// <summary>Reading, or the lease of its own workflow, or of one whose log is no more visible than it.</summary>
    Clone,

    /// <summary>A credential of the route's own, for which no user's token will do.</summary>
    OwnCredential,
}

/// <summary>
/// Who may call what, written down apart from the routes themselves. A route that no line covers fails the tests. Name
/// a new route here in full: a line that covers whatever may come later would let it pass without thought.
/// </summary>
internal static class RouteRules
{
    private const string Any = "GET POST PUT PATCH DELETE";
    private const string Change = "POST PUT PATCH DELETE";
    private const string Repo = "/api/repos/*";
    private const string Pipeline = Repo + "/pipelines/*";
    private const string Group = "/api/(orgs|groups)/*";
    private const string Credentials = "(/token|/tokens(/*)?|/sign-in-link)";

    /// <summary>Each path is a regular expression, with a star for a parameter. The first that fits holds.</summary>
    public static IReadOnlyList<(string Methods, string Path, Need Need)> All { get; } =
    [
        ("GET HEAD", "/(|healthz|version|authorize|logout)", Need.Nothing),
        ("GET", "/login|/(assets|repos|groups|user|admin)/*", Need.Nothing),
        ("GET", "/api/(openapi.json|forges(/*)?|groups|stream/events)", Need.Nothing),
        ("POST", "/authorize|/api/(sign-in|session|hook)", Need.OwnCredential),
        ("GET", "/metrics|/api/agent/connect", Need.OwnCredential),
        (Any, "/api/agent/workflows/*/(blobs?|id-tokens)", Need.Lease),
        ("GET", "/.well-known/(openid-configuration|jwks.json)", Need.Nothing),
        (Any, "/api/identity-keys(/rotate)?", Need.Administrator),
        ("GET", "/git/*", Need.Clone),
        ("POST PUT", "/git/*", Need.Write),

        (Any, $"/api/session|/api/user{Credentials}?", Need.User),
        (Any, "/api/user/(feed|active-pipelines|repos(/refresh)?|direct-runs(/repository)?)", Need.User),
        ("GET DELETE", "/api/user/forges(/*)?", Need.User),
        ("POST", "/api/(repos|groups)", Need.User),
        ("GET", "/api/(secrets|registries|variables)(/*)?", Need.User),

        (Change, "/api/(secrets|registries|variables)(/*)?", Need.Administrator),
        (Any, $"/api/users(/*{Credentials}?)?|/api/(agents|integrations)(/*)?|/api/agents/*/tasks", Need.Administrator),
        (Any, "/api/(audit|orgs|repos|repos/repair|pipelines|log-level|secrets-key(/rotate)?)", Need.Administrator),
        (Any, "/api/queue/(info|pause|resume|norunningpipelines)", Need.Administrator),
        (Change, "/api/forges(/*)?", Need.Administrator),
        ("DELETE", "/api/orgs/*", Need.Administrator),

        ("GET", $"/api/(orgs|groups)/lookup/*|{Group}(/permissions|/groups|/repos)?", Need.Sight),
        ("GET", Group + "/members", Need.GroupRead),
        (Change, Group + "(/members/*)?", Need.GroupAdmin),
        (Any, Group + "/(secrets|registries|variables|agents)(/*)?", Need.GroupAdmin),
        ("GET", "/api/orgs/*/agents/*/tasks", Need.GroupAdmin),

        ("GET", $"/api/repos/lookup/*|{Repo}(/permissions|/branches|/pull_requests|/badge|/pipelines)?", Need.Read),
        ("GET", Pipeline + "(/config|/reports|/artifacts(/*(/files?)?)?)?", Need.Read),
        ("GET", Repo + "/(history|logs/*/*(/download|/outline|/search)?)", Need.Read),
        ("GET", "/api/stream/(logs/*/*/*|pipelines/*/*)|/api/badges/*(/status.svg|/cc.xml)?", Need.Read),
        ("GET", $"{Pipeline}/(metadata|permissions)|{Repo}/(members|effective-variables|variables(/*)?)", Need.Write),
        ("POST", $"{Repo}/pipelines|{Pipeline}(/cancel|/approve|/decline|/deploy|/restart-failed)?", Need.Write),
        ("DELETE", Repo + "/logs/*(/*)?", Need.Write),
        (Any, Repo + "/(secrets|registries|cron)(/*)?", Need.Write),
        ("DELETE", Pipeline, Need.Admin),
        (Change, Repo + "(/chown|/move|/repair|/badge|/members/*|/variables(/*)?)?", Need.Admin),
        (Any, Repo + "/(forge|remote|readers(/*)?)", Need.Admin),
    ];

    /// <summary>The index of the line that covers a route; -1 if none does.</summary>
    public static int Find(string method, string template)
    {
        var path = Regex.Replace(template, "{.*?}", "*");
        return All.ToList().FindIndex(rule =>
            rule.Methods.Split(' ').Contains(method) && Regex.IsMatch(path, $"^({rule.Path.Replace("*", @"\*")})$"));
    }
}
