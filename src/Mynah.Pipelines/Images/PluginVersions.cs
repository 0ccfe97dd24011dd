using Mynah.Pipelines.Diagnostics;
using Semver;

namespace Mynah.Pipelines.Images;

/// <summary>One image, at the versions that an entry of the privileged list names.</summary>
/// <param name="Image">The image, with the entry's tag or digest if that is valid for an image.</param>
/// <param name="Range">Null if the entry names no version.</param>
internal sealed record PluginVersions(ImageName Image, SemVersionRange? Range)
{
    private const SemVersionStyles TagStyles = SemVersionStyles.AllowV | SemVersionStyles.OptionalMinorPatch;

    public static Parsed<PluginVersions> Parse(string entry, PluginMatch match)
    {
        var (name, tag) = ImageName.CutTag(entry);
        if (ImageName.Parse(entry).IsGood(out var image, out var problem))
        {
            // A tag such as "latest" is not a version, and matches only itself.
            var isVersion = image is { Tag: not null, Digest: null }
                && (match == PluginMatch.SemverRange || SemVersion.TryParse(tag, TagStyles, out _));
            return new PluginVersions(image, isVersion ? ParseRange(image.Tag!) : null);
        }

        if (match != PluginMatch.SemverRange || tag is null || !ImageName.Parse(name).IsGood(out image, out problem))
        {
            return problem;
        }

        return !string.IsNullOrWhiteSpace(tag) && ParseRange(tag) is { } range
            ? new PluginVersions(image, range)
            : new Problem($"\"{tag}\" is not a range of versions, such as >=1.2.0,<2.0.0 or ^1.2");
    }

    public bool Include(string image)
    {
        if (!ImageName.Parse(image).IsGood(out var name, out _))
        {
            return false;
        }

        if (Range is null)
        {
            return Image.Covers(name);
        }

        // The digest decides what is pulled, so a tag next to a digest says nothing about the version.
        return Image.IsSameRepository(name)
            && name.Digest is null
            && (name.Tag == Image.Tag && name.Tag is not null
                || (SemVersion.TryParse(name.Tag, TagStyles, out var version) && Range.Contains(version)));
    }

    /// <summary>npm's ranges equal Crow's with a space for "and". In both, a bare 6.3 means 6.3.x.</summary>
    private static SemVersionRange? ParseRange(string text) =>
        SemVersionRange.TryParseNpm(text.Replace(',', ' '), out var range) ? range : null;
}
