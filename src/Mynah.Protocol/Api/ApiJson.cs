using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Mynah.Protocol.Api;

/// <summary>
/// The JSON options of the REST API. Each group of types has its own serializer context, listed here.
/// </summary>
public static class ApiJson
{
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions());

    public static JsonTypeInfo<T> Of<T>() => (JsonTypeInfo<T>)Options.GetTypeInfo(typeof(T));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.PropertyNameCaseInsensitive = true;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        IJsonTypeInfoResolver[] contexts =
        [
            AgentInfoJson.Default,
            ForgeJson.Default,
            GroupJson.Default,
            IdentityJson.Default,
            ActivityJson.Default,
            ArtifactJson.Default,
            CronJson.Default,
            MetadataJson.Default,
            MonitoringJson.Default,
            DirectRunJson.Default,
            OverviewJson.Default,
            PipelineJson.Default,
            QueueJson.Default,
            ReportJson.Default,
            RepositoryJson.Default,
            UserJson.Default,
            SecretJson.Default,
            SourceJson.Default,
            VariableJson.Default,
            IntegrationJson.Default,
        ];

        // The default resolver uses reflection, which would hide a missing type until the AOT build.
        options.TypeInfoResolverChain.Clear();
        foreach (var context in contexts)
        {
            options.TypeInfoResolverChain.Add(context);
        }

        return options;
    }
}
