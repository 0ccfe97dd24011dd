using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>Reads a task's <c>runtime</c>.</summary>
internal sealed class PodReader(FieldReader fields)
{
    private static readonly string[] Architectures = ["386", "amd64", "arm", "arm64"];

    private static readonly string[] ContainerKeys =
        ["image", "environment", "user", "entrypoint", "privileged", "volumes", "working_dir"];

    private DiagnosticBag Diagnostics => fields.Diagnostics;

    /// <summary>Returns null after reporting an error.</summary>
    public Pod? Read(YamlEntry? entry)
    {
        if (fields.Object(entry?.Value, "\"runtime\"", "type", "arch", "containers") is not { } runtime)
        {
            return null;
        }

        if (fields.Scalar(runtime["type"]) is { Text: not "pod" } type)
        {
            Diagnostics.Error(type.Span, $"unknown runtime type {Quote(type.Text)}", "the only type is \"pod\"");
        }

        var arch = fields.Scalar(runtime["arch"]);
        if (arch is not null && !Architectures.Contains(arch.Text))
        {
            var hint = $"use one of {string.Join(", ", Architectures)}";
            Diagnostics.Error(arch.Span, $"unknown architecture {Quote(arch.Text)}", hint);
        }

        var containers = fields.Nodes.List(fields.Required(runtime, "containers", "the runtime has no containers"))
            .Select((node, index) => ReadContainer(node, isMain: index == 0))
            .OfType<PodContainer>()
            .ToList();
        return containers is [var main, .. var services] ? new Pod(main, services, arch?.Text) : null;
    }

    private PodContainer? ReadContainer(YamlNode node, bool isMain)
    {
        if (fields.Object(node, "a container", ContainerKeys) is not { } map)
        {
            return null;
        }

        var entrypoint = fields.Text(map["entrypoint"])?.Split(' ') ?? [];
        var user = fields.Text(map["user"]);
        var directory = fields.Folder(map["working_dir"]);

        // Without an entrypoint the main container only idles, so its user and folder apply only to steps.
        var hasProgram = !isMain || entrypoint.Length > 0;
        var isInHome = directory is ['~', ..];
        if (hasProgram && isInHome)
        {
            Diagnostics.Warning(
                map["working_dir"]!.Value.Span,
                "the container's own program starts in the image's folder",
                "\"~\" is not known until the container runs; write the whole path");
        }

        var container = new Container(ReadImage(map))
        {
            Pull = PullPolicy.FreshOnAgents,
            Entrypoint = entrypoint,
            User = hasProgram ? user : null,
            Directory = hasProgram && !isInHome ? directory : null,
            Privileged = fields.Flag(map["privileged"]),
            Mounts = [.. fields.Nodes.List(map["volumes"]).Select(ReadVolume).OfType<Mount>()],
        };
        return new(map.Span, container, fields.Environment(map["environment"])) { User = user, Directory = directory };
    }

    private string ReadImage(YamlMapping map)
    {
        if (map["image"] is null)
        {
            fields.Nodes.Missing(map, "image", "the container has no image");
        }

        // Only a warning: "app:" + ctx.tag is invalid on a branch, where the task is meant to be skipped.
        var image = fields.Nodes.Scalar(map["image"]);
        if (image is not null && ImageName.Parse(image.Text).Problem is { } problem)
        {
            Diagnostics.Warning(image.Span, problem.Message, "the task fails if it runs");
        }

        return image?.Text ?? "";
    }

    private MemoryMount? ReadVolume(YamlNode node)
    {
        if (fields.Object(node, "a volume", "path", "tmpfs") is not { } volume)
        {
            return null;
        }

        var path = fields.Scalar(fields.Required(volume, "path", "the volume has no path"));
        if (path is { Text: not ['/', ..] })
        {
            Diagnostics.Error(path.Span, $"the volume's path {Quote(path.Text)} must be absolute");
        }

        var entry = fields.Required(volume, "tmpfs", "the volume needs \"tmpfs\"; write tmpfs: {} for any size");
        var bytes = ReadSize(fields.Object(entry?.Value, "\"tmpfs\"", "size")?["size"]);
        return new(path?.Text ?? "", bytes > 0 ? $"size={bytes}" : "");
    }

    private long ReadSize(YamlEntry? entry)
    {
        if (fields.Nodes.Scalar(entry) is not { } size)
        {
            return 0;
        }

        if (!ByteSize.Parse(size.Printed.Trim()).IsGood(out var bytes, out var problem))
        {
            Diagnostics.Error(size.Span, problem.Message);
        }

        return bytes;
    }
}
