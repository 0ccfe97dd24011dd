namespace Mynah.Server.Host.Web;

/// <summary>The web app. Its page holds no data, so anyone may load it; the API controls access.</summary>
internal sealed class WebFeature : Feature
{
    private static readonly string[] Pages =
        ["/", "/login", "/repos/{**page}", "/groups/{**page}", "/user/{**page}", "/admin/{**page}"];

    public override void AddServices(IServiceCollection services) => services.AddSingleton<AppPage>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        SignInPageRoutes.Map(routes);
        var app = routes.MapGroup("").Allow(Audience.Anyone).ExcludeFromDescription();
        app.MapGet("/assets/{name}", Assets.Send);
        foreach (var path in Pages)
        {
            app.MapGet(path, (HttpResponse response, AppPage page) => page.Send(response));
        }
    }
}
