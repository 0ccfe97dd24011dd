using System.Text.Json.Nodes;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Mynah.Server.Host.OpenApi;

/// <summary>Corrects the schemas to match the JSON really sent, so that generated types are accurate.</summary>
internal static class Schemas
{
    public static Task CorrectAsync(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancel)
    {
        // All uses of an enum share one schema, so nullability is declared at each use.
        var type = context.JsonTypeInfo.Type;
        if ((Nullable.GetUnderlyingType(type) ?? type) is { IsEnum: true } choice)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum = [.. Enum.GetNames(choice).Select(name => JsonValue.Create(LowerCaseNames.Of(name)))];
        }

        // Null members are omitted from the JSON, even if the constructor requires them.
        foreach (var member in context.JsonTypeInfo.Properties.Where(member => member.IsGetNullable))
        {
            schema.Required?.Remove(member.Name);
        }

        return Task.CompletedTask;
    }
}
