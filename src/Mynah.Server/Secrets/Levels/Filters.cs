using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Levels;

/// <summary>Handles the events and images that a secret is restricted to, stored as comma-separated lists.</summary>
internal static class Filters
{
    private const int MaxImages = 100;

    public static string[] Split(string column) => column.Split(',', StringSplitOptions.RemoveEmptyEntries);

    public static SecretRule Rule(string name, string events, string images) => new(name)
    {
        Events = [.. Split(events).Select(known => EventKinds.Parse(known)!.Value)],
        Images = Split(images),
    };

    public static string CheckEvents(IReadOnlyList<string?> events)
    {
        foreach (var name in events.Where(name => EventKinds.Parse(name ?? "") is null))
        {
            var known = string.Join(", ", EventKinds.Names);
            throw Errors.Unprocessable($"events: {Quote(name ?? "")} is not one of {known}");
        }

        return string.Join(',', events.Distinct().Order(StringComparer.Ordinal));
    }

    public static string CheckImages(IReadOnlyList<string?> images)
    {
        if (images.Count > MaxImages)
        {
            throw Errors.Unprocessable($"images: there are more than the limit of {MaxImages}");
        }

        var trimmed = images.Select(image => image?.Trim() ?? "").Distinct().ToList();
        trimmed.ForEach(image => ImageName.Parse(image).OrRefuse("images"));
        return string.Join(',', trimmed);
    }

    /// <summary>Describes the filters for the audit log.</summary>
    public static string Describe(string events, string images) =>
        $"events: {(events == "" ? "none" : events)}; images: {(images == "" ? "any" : images)}";
}
