using Microsoft.Extensions.Caching.Memory;
using Mynah.Pipelines.Plans;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>
/// Caches parsed outlines. An outline is a plan without its steps, and every job needs one. The key is a hash of the
/// outline's text, so no entry can be stale.
/// </summary>
internal static class OutlineCache
{
    private const int MaxCharacters = 8 << 20;

    private static readonly MemoryCache Plans = new(new MemoryCacheOptions { SizeLimit = MaxCharacters });

    public static async Task<Plan> LoadAsync(DbConnection db, Pipeline pipeline)
    {
        if (pipeline.OutlineHash is { } hash && Plans.Get<Plan>(hash) is { } cached)
        {
            return cached;
        }

        var json = await db.ExecuteScalarAsync<string?>(
            "SELECT outline_json FROM pipeline_plans WHERE pipeline_id = @Id",
            new { pipeline.Id }) ?? throw Errors.NotFound("such pipeline");
        var plan = StoredJson.Read<Plan>(json);
        var limits = new MemoryCacheEntryOptions { Size = json.Length, SlidingExpiration = TimeSpan.FromMinutes(1) };
        return pipeline.OutlineHash is null ? plan : Plans.Set(pipeline.OutlineHash, plan, limits);
    }
}
