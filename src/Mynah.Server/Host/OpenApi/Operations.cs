using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.OpenApi;

namespace Mynah.Server.Host.OpenApi;

/// <summary>Adds what the framework cannot infer from a handler: access checks and custom-bound parameters.</summary>
internal static class Operations
{
    public static Task CompleteAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancel)
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        var route = RoutePatternFactory.Parse(context.Description.RelativePath!);
        var audience = metadata.OfType<RouteAudience>().Last().Audience;
        AddPathParameters(operation, route);
        var bound = metadata.OfType<IParameterBindingMetadata>().Select(binding => binding.ParameterInfo.ParameterType);
        if (bound.Contains(typeof(Page)))
        {
            AddPaging(operation);
        }

        var words = route.PathSegments.Select(segment => segment.Parts[0]).SkipWhile(IsApi).Select(Word).ToList();
        operation.OperationId = string.Join('_', words.Prepend(context.Description.HttpMethod!.ToLowerInvariant()));
        operation.Tags = new HashSet<OpenApiTagReference> { new(words[0], context.Document) };
        operation.Description ??= WhoMay(audience);
        operation.Security = SecurityOf(audience, context.Document);
        operation.Responses ??= [];
        operation.Responses["default"] = new OpenApiResponse
        {
            Description = "Refused; the text says why.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["text/plain"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String } },
            },
        };
        return Task.CompletedTask;
    }

    private static void AddPathParameters(OpenApiOperation operation, RoutePattern route)
    {
        var known = operation.Parameters ?? [];
        operation.Parameters =
        [
            .. route.Parameters.Select(part =>
                known.FirstOrDefault(parameter => parameter.In == ParameterLocation.Path && parameter.Name == part.Name)
                ?? PathParameter(part)),
            .. known.Where(parameter => parameter.In != ParameterLocation.Path),
        ];
    }

    private static OpenApiParameter PathParameter(RoutePatternParameterPart part) => new()
    {
        Name = part.Name,
        In = ParameterLocation.Path,
        Required = true,
        Schema = part switch
        {
            { Name: "pipeline_number" } => new OpenApiSchema
            {
                OneOf = [Integer(), new OpenApiSchema { Type = JsonSchemaType.String, Enum = ["latest"] }],
            },
            { ParameterPolicies: [{ Content: "long" or "int" }] } => Integer(),
            _ => new OpenApiSchema { Type = JsonSchemaType.String },
        },
    };

    private static void AddPaging(OpenApiOperation operation)
    {
        (string Name, string Meaning)[] parameters = [("page", "From 1."), ("perPage", $"Up to {Page.MaxPerPage}.")];
        foreach (var (name, meaning) in parameters)
        {
            operation.Parameters!.Add(new OpenApiParameter
            {
                Name = name,
                In = ParameterLocation.Query,
                Description = meaning,
                Schema = Integer(),
            });
        }
    }

    /// <summary>Lists a route's authentication options. An empty requirement allows anonymous calls.</summary>
    private static List<OpenApiSecurityRequirement> SecurityOf(Audience audience, OpenApiDocument? document)
    {
        List<OpenApiSecurityRequirement> ways =
        [
            new() { [new OpenApiSecuritySchemeReference(OpenApiFeature.TokenScheme, document)] = [] },
            new() { [new OpenApiSecuritySchemeReference(OpenApiFeature.SessionScheme, document)] = [] },
        ];
        var mayBeAnonymous = audience
            is Audience.Anyone or Audience.CheckedByHandler or Audience.RepositoryReaders or Audience.GroupVisitors;
        return mayBeAnonymous ? [.. ways, []] : ways;
    }

    private static string? WhoMay(Audience audience) => audience switch
    {
        Audience.Users => "For any user.",
        Audience.Administrators => "For the server's administrators.",
        Audience.RepositoryReaders => "For those who may read the repository.",
        Audience.RepositoryWriters => "Needs the role \"write\" in the repository.",
        Audience.RepositoryAdministrators => "Needs the role \"admin\" in the repository.",
        Audience.GroupVisitors => "For members of the group, and those who may read something in it.",
        Audience.GroupReaders => "Needs the role \"read\" in the group.",
        Audience.GroupWriters => "Needs the role \"write\" in the group.",
        Audience.GroupAdministrators => "Needs the role \"admin\" in the group.",
        _ => null,
    };

    private static bool IsApi(RoutePatternPart part) => part is RoutePatternLiteralPart { Content: "api" };

    private static string Word(RoutePatternPart part) => part is RoutePatternParameterPart parameter
        ? $"by_{parameter.Name}"
        : ((RoutePatternLiteralPart)part).Content.Replace('-', '_').Replace('.', '_');

    private static OpenApiSchema Integer() => new() { Type = JsonSchemaType.Integer, Format = "int64" };
}
