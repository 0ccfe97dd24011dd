using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Host;

/// <summary>
/// Lets a request through only if its caller is in the route's <see cref="Audience"/>. The handler then gets the
/// caller, and the repository or group that was checked.
/// </summary>
internal sealed class RouteGuard(
    Authenticator authenticator,
    Guard guard,
    SessionCookie cookie,
    FailedSignIns failures,
    Database database)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var endpoint = context.GetEndpoint() ?? throw Errors.NotFound("such route");
        if (endpoint is not RouteEndpoint)
        {
            // The router generated this response itself, such as a 405.
            await next(context);
            return;
        }

        var audience = endpoint.Metadata.GetMetadata<RouteAudience>()?.Audience
            ?? throw Errors.Forbidden("this route is open to nobody");
        var caller = await IdentifyAsync(context, audience);
        try
        {
            await AdmitAsync(context, caller, audience);
            context.Features.Set(caller);
            await next(context);
        }
        catch (DomainException refusal) when (IsFailedSignIn(refusal, context.Request, caller, audience))
        {
            if (failures.Add(context.Connection.RemoteIpAddress) is { } wait)
            {
                throw Errors.RateLimited("too many sign-ins from this address have failed", wait);
            }

            throw;
        }
    }

    private async Task<Caller> IdentifyAsync(HttpContext context, Audience audience)
    {
        var caller = await authenticator.IdentifyAsync(BearerToken.Of(context.Request), cookie.Read(context.Request));

        // An open page must notice that its session has ended, not continue anonymously or as another user.
        if ((string?)context.Request.Headers[SessionCookie.UserHeader] is { } user && user != $"{caller.UserId}")
        {
            throw Errors.Unauthenticated("the session has ended");
        }

        if (!caller.IsInSession || IsSafe(context.Request) || cookie.HasCsrfToken(context.Request))
        {
            return caller;
        }

        // Without a CSRF token, a route that needs no user, such as signing in, ignores the cookie.
        return audience is Audience.Anyone or Audience.CheckedByHandler
            ? Caller.Nobody
            : throw Errors.Forbidden($"in a session, this needs the {SessionCookie.CsrfHeader} header");
    }

    private Task AdmitAsync(HttpContext context, Caller caller, Audience audience) => audience switch
    {
        Audience.Anyone or Audience.CheckedByHandler => Task.CompletedTask,
        Audience.Users => Require(caller.User is not null, caller, "a user"),
        Audience.Administrators => Require(caller.IsAdmin, caller, "an administrator"),
        Audience.LeaseHolder => Require(caller.Workflow?.Id == Id(context, "workflow_id"), caller, "the lease"),
        Audience.RepositoryReaders => AdmitToRepositoryAsync(context, caller, Role.Read),
        Audience.RepositoryWriters => AdmitToRepositoryAsync(context, caller, Role.Write),
        Audience.RepositoryAdministrators => AdmitToRepositoryAsync(context, caller, Role.Admin),
        Audience.GroupVisitors => AdmitToGroupAsync(context, caller, Role.None),
        Audience.GroupReaders => AdmitToGroupAsync(context, caller, Role.Read),
        Audience.GroupWriters => AdmitToGroupAsync(context, caller, Role.Write),
        Audience.GroupAdministrators => AdmitToGroupAsync(context, caller, Role.Admin),
        _ => throw new ArgumentOutOfRangeException(nameof(audience)),
    };

    private async Task AdmitToRepositoryAsync(HttpContext context, Caller caller, Role needed)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(Id(context, "repo_id")));
        context.Features.Set(await guard.RequireAsync(caller, repository, needed));
    }

    private async Task AdmitToGroupAsync(HttpContext context, Caller caller, Role needed)
    {
        var wantsTop = context.Request.RouteValues.ContainsKey("org_id");
        var group = await database.ReadAsync(db => db.FindGroupAsync(Id(context, wantsTop ? "org_id" : "group_id")));
        context.Features.Set(
            await guard.RequireAsync(caller, wantsTop && group is { IsTop: false } ? null : group, needed));
    }

    /// <summary>
    /// Whether a refusal counts as a failed sign-in. A request without credentials does not, since git always sends one
    /// first. A POST that its handler checks does, since sign-ins and webhooks carry credentials elsewhere.
    /// </summary>
    private static bool IsFailedSignIn(
        DomainException refusal,
        HttpRequest request,
        Caller caller,
        Audience audience) =>
        refusal.Kind == ErrorKind.Unauthenticated
        && caller == Caller.Nobody
        && (BearerToken.Of(request) is not null || (audience == Audience.CheckedByHandler && !IsSafe(request)));

    private static bool IsSafe(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    private static Task Require(bool isMet, Caller caller, string needed) =>
        isMet ? Task.CompletedTask : throw caller.Deny(needed);

    /// <summary>Returns -1, which no row has, if the route value is not an id.</summary>
    private static long Id(HttpContext context, string name)
    {
        var text = context.Request.RouteValues[name] as string;
        return long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var id) ? id : -1;
    }
}
