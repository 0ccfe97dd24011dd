using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Accounts;

/// <summary>The user that a route is about: the one that <c>{login}</c> names, or else the caller.</summary>
internal sealed record Account(User User)
{
    public static async ValueTask<Account> BindAsync(HttpContext context)
    {
        if (context.Request.RouteValues["login"] is string login)
        {
            var database = context.RequestServices.GetRequiredService<Database>();
            return new Account(await database.ReadAsync(db => db.RequireUserAsync(login)));
        }

        return new Account((await Caller.BindAsync(context)).User ?? throw ApiException.Unauthorized());
    }
}
