using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Forges.Hooks;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Sources;

internal sealed class SourcesFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<RemoteCredentials>()
        .AddSingleton<Mirror>()
        .AddSingleton<RemoteFetcher>()
        .AddSingleton<RemoteSources>()
        .AddSingleton<JobSources>()
        .AddSingleton<StepCredentials>()
        .AddHostedService<Poller>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        const string Remote = "/api/repos/{repo_id:long}/remote";
        const string Readers = "/api/repos/{repo_id:long}/readers";

        routes.MapGet(Remote, (Repository repository, RemoteSources remotes) => remotes.DescribeAsync(repository))
            .Allow(Audience.RepositoryAdministrators);
        routes.MapPut(Remote, ChangeAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapGet(Readers, ReaderRoutes.ListAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapPut(Readers + "/{reader_id:long}", ReaderRoutes.AddAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapDelete(Readers + "/{reader_id:long}", ReaderRoutes.RemoveAsync)
            .Allow(Audience.RepositoryAdministrators);
        routes.MapPost("/api/hook", ReceiveHookAsync).Allow(Audience.CheckedByHandler);
    }

    private static async Task<RemoteInfo> ChangeAsync(
        RemoteSettings settings,
        Caller caller,
        Repository repository,
        RemoteSources remotes,
        CancellationToken cancel)
    {
        await remotes.ChangeAsync(caller, repository, settings, cancel);
        return await remotes.DescribeAsync(repository);
    }

    /// <summary>A forge's hook names its repository; any other is a mirror's.</summary>
    private static async Task<Results<Accepted, NoContent>> ReceiveHookAsync(
        long? forge_id,
        string? forge_remote_id,
        string? access_token,
        HttpContext context,
        Database database,
        HookReceiver forges)
    {
        if (forge_id is null)
        {
            return await RequestFetchAsync(access_token, context, database);
        }

        return await forges.ReceiveAsync(context, forge_id.Value, forge_remote_id ?? "")
            ? TypedResults.Accepted((string?)null)
            : TypedResults.NoContent();
    }

    /// <summary>The body is not read: what changed is asked of git, which cannot be told a lie.</summary>
    private static async Task<NoContent> RequestFetchAsync(string? access_token, HttpContext context, Database database)
    {
        var hash = Tokens.Hash(access_token ?? Tokens.Of(context.Request) ?? "");
        var repository = await database.ReadAsync(db => db.ExecuteScalarAsync<long?>(
            "SELECT repository_id FROM remotes WHERE hook_hash = @hash",
            new { hash })) ?? throw ApiException.Unauthorized("the hook's token is missing, or is not known");

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            HookReceiver.MaxBytes;
        await database.WriteAsync(transaction => transaction.RequestFetchAsync(repository));
        return TypedResults.NoContent();
    }
}
