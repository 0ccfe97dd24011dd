using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Runner.Tests.Rigs;

internal sealed class ConfigFiles((string Path, string Text)[] files) : IProjectFiles
{
    public IReadOnlyList<string> List(string folder) =>
    [
        .. files.Where(file => Path.GetDirectoryName(file.Path) == folder).Select(file => Path.GetFileName(file.Path)),
    ];

    public bool Exists(string path) => files.Any(file => file.Path == path);

    public Parsed<byte[]> Read(string path, int maxBytes) => Exists(path)
        ? Encoding.UTF8.GetBytes(files.First(file => file.Path == path).Text)
        : new Problem($"{path} does not exist");
}
