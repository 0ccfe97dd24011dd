using System.Text.Json.Serialization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Mynah.Protocol;

namespace Mynah.Server.Host.OpenApi;

/// <summary>The OpenAPI document, generated from the routes and their body types.</summary>
internal sealed class OpenApiFeature : Feature
{
    public const string TokenScheme = "token";
    public const string SessionScheme = "session";

    public override void AddServices(IServiceCollection services) => services
        .ConfigureHttpJsonOptions(json => json.SerializerOptions.TypeInfoResolverChain.Add(ParameterJson.Default))
        .AddOpenApi(options => options
            .AddDocumentTransformer(DescribeServerAsync)
            .AddOperationTransformer(Operations.CompleteAsync)
            .AddSchemaTransformer(Schemas.CorrectAsync));

    public override void MapRoutes(IEndpointRouteBuilder routes) =>
        routes.MapOpenApi("/api/openapi.json").Allow(Audience.Anyone);

    private static Task DescribeServerAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancel)
    {
        var services = context.ApplicationServices;
        document.Info = new OpenApiInfo { Title = "Mynah", Version = Product.Version };
        document.Servers = [new OpenApiServer { Url = services.GetRequiredService<Site>().Url }];
        document.Tags = new HashSet<OpenApiTag>(document.Paths.Values
            .SelectMany(path => path.Operations?.Values.SelectMany(operation => operation.Tags!) ?? [])
            .Select(tag => tag.Reference.Id!)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Select(name => new OpenApiTag { Name = name }));
        document.Components ??= new OpenApiComponents();
        document.Components.SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
        {
            [TokenScheme] = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" },
            [SessionScheme] = new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.ApiKey,
                In = ParameterLocation.Cookie,
                Name = services.GetRequiredService<SessionCookie>().Name,
                Description = $"All but GET also needs {SessionCookie.CsrfHeader}, from GET /api/session.",
            },
        };
        return Task.CompletedTask;
    }
}

/// <summary>Parameter and download types, whose schemas also come from the serializer.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Stream))]
[JsonSerializable(typeof(string[]))]
[JsonSerializable(typeof(bool?))]
[JsonSerializable(typeof(int?))]
[JsonSerializable(typeof(long?))]
[JsonSerializable(typeof(DateTimeOffset?))]
internal sealed partial class ParameterJson : JsonSerializerContext;
