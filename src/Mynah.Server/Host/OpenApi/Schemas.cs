using System.Text.Json.Nodes;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Mynah.Server.Host.OpenApi;

/// <summary>Makes the schemas say what is really sent, so that types generated from them can be trusted.</summary>
internal static class Schemas
{
    public static Task CorrectAsync(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancel)
    {
        // An enum has one schema for all its uses. Whether a use may be null is said where it is used.
        var type = context.JsonTypeInfo.Type;
        if ((Nullable.GetUnderlyingType(type) ?? type) is { IsEnum: true } choice)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum = [.. Enum.GetNames(choice).Select(name => JsonValue.Create(LowerCaseNames.Of(name)))];
        }

        // A member that is null is left out, even one that its constructor demands.
        foreach (var member in context.JsonTypeInfo.Properties.Where(member => member.IsGetNullable))
        {
            schema.Required?.Remove(member.Name);
        }

        return Task.CompletedTask;
    }
}
