using System.Net;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using Mynah.Server.Admin;
using Mynah.Server.Admin.Backups;
using Mynah.Server.Directory;
using Mynah.Server.Dispatch;
using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Forges;
using Mynah.Server.Git;
using Mynah.Server.Host.OpenApi;
using Mynah.Server.Host.Web;
using Mynah.Server.Logs;
using Mynah.Server.Runs;
using Mynah.Server.Secrets;
using Mynah.Server.Triggers;

namespace Mynah.Server.Host;

/// <summary>A running server.</summary>
public sealed class MynahServer : IAsyncDisposable
{
    // Routes that accept larger bodies, such as a push, set their own limit.
    private const int MaxBodyBytes = 1 << 20;

    /// <summary>The features in startup order. Secrets come first, because they load the encryption key.</summary>
    private static readonly Feature[] Features =
    [
        new SecretsFeature(),
        new DirectoryFeature(),
        new GitFeature(),
        new LogsFeature(),
        new RunsFeature(),
        new DispatchFeature(),
        new ForgesFeature(),
        new TriggersFeature(),
        new AdminFeature(),
        new OpenApiFeature(),
        new WebFeature(),
    ];

    private readonly WebApplication _app;
    private readonly IDisposable _claim;

    private MynahServer(WebApplication app, IDisposable claim)
    {
        _app = app;
        _claim = claim;
    }

    /// <summary>The server's URL on this machine.</summary>
    public Uri LocalUrl => Services.GetRequiredService<Site>().Local;

    /// <summary>The server's public URL, without a trailing slash.</summary>
    public string Url => Services.GetRequiredService<Site>().Url;

    /// <summary>The secret for an agent in this process. It works even if no agent secret is configured.</summary>
    public string BuiltInAgentSecret => Services.GetRequiredService<AgentRegistry>().BuiltInSecret;

    internal IServiceProvider Services => _app.Services;

    /// <exception cref="StartupException">The server cannot start.</exception>
    public static Task<MynahServer> StartAsync(ServerOptions options, CancellationToken cancel) =>
        OpenAsync(options, listens: true, cancel);

    /// <summary>Opens the database and the key, but serves no request and runs no background job.</summary>
    /// <exception cref="StartupException">The database or the key cannot be opened.</exception>
    internal static Task<MynahServer> OpenAsync(ServerOptions options, CancellationToken cancel) =>
        OpenAsync(options, listens: false, cancel);

    private static async Task<MynahServer> OpenAsync(ServerOptions options, bool listens, CancellationToken cancel)
    {
        var folder = options.FolderAt(options.DataFolder);
        var claim = folder.Claim();
        MynahServer? server = null;
        try
        {
            await StagedRestore.ApplyAtStartAsync(folder, options, cancel);
            server = new MynahServer(Build(options, folder), claim);
            await server.PrepareAsync(folder, Features.Where(feature => listens || feature is SecretsFeature));
            await (listens ? server.ListenAsync(options, cancel) : Task.CompletedTask);
            return server;
        }
        catch
        {
            if (server is not null)
            {
                await server.DisposeAsync();
            }

            claim.Dispose();
            throw;
        }
    }

    /// <summary>Returns the startup message: how to sign in, and a sample push. It may contain credentials.</summary>
    /// <exception cref="StartupException">The credentials cannot be stored.</exception>
    public async Task<string> WelcomeAsync()
    {
        try
        {
            return await Services.GetRequiredService<StartupMessage>().ComposeAsync();
        }
        catch (DbException error)
        {
            throw new StartupException($"cannot make a sign-in link: {Why(error)}", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using (_claim)
        await using (_app)
        {
            await _app.StopAsync();
        }
    }

    private static WebApplication Build(ServerOptions options, DataFolder folder)
    {
        // The empty builder reads no settings from files or the environment.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = folder.Root });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
            kestrel.Listen(options.Listen);
            if (options.AgentListen is { } forAgents)
            {
                kestrel.Listen(forAgents);
            }
        });
        builder.Logging
            .AddProvider(new ServerLog(options))
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        builder.Services
            .AddRoutingCore()
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true)
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10))
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions))
            .AddSingleton<IHostLifetime, ExternalLifetime>()
            .AddSingleton(options)
            .AddSingleton(options.Clock)
            .AddSingleton(folder)
            .AddSingleton(_ => options.OpenStorage(folder, options.Clock))
            .AddSingleton<Site>()
            .AddSingleton<Signals>()
            .AddSingleton(all =>
                Database.Of(options.Database, folder, options.Clock, all.GetRequiredService<Signals>()))
            .AddSingleton<JobServices>()
            .AddHostedService<PeerWatch>()
            .AddSingleton<Sealer>()
            .AddSingleton<Resealer>()
            .AddSingleton<SessionCookie>()
            .AddSingleton<RouteGuard>()
            .AddSingleton<StartupMessage>()
            .AddSingleton<IStartupFilter, RequestLog>()
            .AddSingleton<ErrorReplies>();
        foreach (var feature in Features)
        {
            feature.AddServices(builder.Services);
        }

        var app = builder.Build();
        Middleware.AddTo(app, options);
        foreach (var feature in Features)
        {
            feature.Subscribe(app.Services.GetRequiredService<Database>().Handlers);
            feature.MapRoutes(app);
        }

        return app;
    }

    private async Task PrepareAsync(DataFolder folder, IEnumerable<Feature> features)
    {
        var database = Services.GetRequiredService<Database>();
        try
        {
            await Migrator.MigrateAsync(database);
            await database.Steady.StartAsync();
            var blobs = Services.GetRequiredService<IBlobStore>();
            if (database.IsShared)
            {
                await new InstallationMarker(folder.Repositories, blobs).EnsureAsync(database);
            }
            else
            {
                // Detect a wrong bucket or access key now, rather than at the first build.
                await blobs.ListAsync(InstallationMarker.Prefix, CancellationToken.None);
            }

            foreach (var feature in features)
            {
                await feature.PrepareAsync(Services);
            }
        }
        catch (Exception error) when (error is DbException or IOException or UnauthorizedAccessException)
        {
            var what = error is DbException ? $"{database}" : "its data";
            throw new StartupException($"cannot open {what}: {Why(error)}", error);
        }
    }

    private static string Why(Exception error) => error switch
    {
        _ when Database.IsFull(error) => "the disk is full",
        DbException { InnerException: not null } => $"{error.Message}: {error.Cause()}",
        _ => error.Message,
    };

    private async Task ListenAsync(ServerOptions options, CancellationToken cancel)
    {
        try
        {
            await _app.StartAsync(cancel);
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            var why = error.Cause();
            var second = options.AgentListen is null ? "" : $" and {options.AgentListen}";
            throw new StartupException($"cannot listen on {options.Listen}{second}: {why}", error);
        }

        var address = options.Listen.Address;
        var isAny = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
        var local = new IPEndPoint(isAny ? IPAddress.Loopback : address, new Uri(_app.Urls.First()).Port);
        Services.GetRequiredService<Site>().Local = new Uri($"http://{local}");
        Services.GetRequiredService<JobServices>().Started.SetResult();
    }

    /// <summary>Leaves OS signals to the caller, which may need to drain an agent first.</summary>
    private sealed class ExternalLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
