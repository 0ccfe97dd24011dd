using System.Globalization;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Mvc;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Pipelines;

/// <summary>The routes that show pipelines.</summary>
internal static class PipelineReading
{
    public static async Task<List<PipelineInfo>> ListAsync(
        Repository repository,
        Page page,
        [AsParameters] PipelineFilter filter,
        Database database)
    {
        var search = new PipelineSearch(repository.Id)
        {
            Branch = filter.Branch ?? "",
            Status = filter.Status ?? "",
            Author = filter.Author ?? "",
            Events = filter.Event is [_, ..] names
                ? [.. names.Split(',').Select(EventKinds.Parse).OfType<EventKind>()]
                : null,
            RefPart = filter.Ref ?? "",
            After = Time(filter.After, "after") ?? long.MinValue,
            Before = Time(filter.Before, "before") ?? long.MaxValue,
        };
        var pipelines = await database.ReadAsync(db => search.FindAsync(db, page));
        return [.. pipelines.Select(pipeline => pipeline.ToInfo())];
    }

    public static Task<PipelineInfo> GetAsync(Pipeline pipeline, Database database) =>
        database.ReadAsync(db => db.DetailAsync(pipeline));

    public static async Task<List<ConfigInfo>> ConfigsAsync(Pipeline pipeline, Database database) =>
    [
        .. (await database.ReadAsync(db => db.QueryAsync<ConfigRow>(
            "SELECT name, data FROM pipeline_configs WHERE pipeline_id = @Id ORDER BY name",
            new { pipeline.Id })))
            .Select(config => new ConfigInfo(
                Convert.ToHexStringLower(SHA256.HashData(config.Data)),
                config.Name,
                config.Data)),
    ];

    private static long? Time(string? text, string name)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        // A zone's plus sign arrives as a space unless the client escaped it.
        var spelled = text.Replace(' ', '+');
        var culture = CultureInfo.InvariantCulture;
        return DateTimeOffset.TryParse(spelled, culture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUnixTimeMilliseconds()
            : throw ApiException.BadRequest($"\"{name}\" must be a time such as 2026-01-31T12:00:00Z");
    }

    internal sealed record ConfigRow(string Name, byte[] Data);
}

/// <summary>The query of a list of pipelines.</summary>
internal sealed class PipelineFilter
{
    [FromQuery(Name = "branch")]
    public string? Branch { get; set; }

    /// <summary>One of these, with commas between.</summary>
    [FromQuery(Name = "event")]
    public string? Event { get; set; }

    /// <summary>A part of the ref.</summary>
    [FromQuery(Name = "ref")]
    public string? Ref { get; set; }

    [FromQuery(Name = "status")]
    public string? Status { get; set; }

    /// <summary>The commit's author, or the user who started the pipeline.</summary>
    [FromQuery(Name = "author")]
    public string? Author { get; set; }

    [FromQuery(Name = "before")]
    public string? Before { get; set; }

    [FromQuery(Name = "after")]
    public string? After { get; set; }
}
