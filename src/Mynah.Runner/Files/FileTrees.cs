namespace Mynah.Runner.Files;

internal static class FileTrees
{
    /// <summary>Returns a regular file's content, following links, or null if there is no such file.</summary>
    public static async Task<byte[]?> ReadFileAsync(
        this IFileTree tree,
        string path,
        int maxBytes,
        CancellationToken cancel)
    {
        // Linux also follows at most 40 links.
        for (var links = 0; links < 40; links++)
        {
            await using var entries = tree.ReadAsync(path, cancel).GetAsyncEnumerator(cancel);
            switch (await entries.MoveNextAsync() ? entries.Current : null)
            {
                case { Kind: FileKind.SymbolicLink, LinkTarget: { } target }:
                    path = UnixPath.Resolve(UnixPath.Parent(path), target);
                    break;
                case { Kind: FileKind.File } file when file.Length > maxBytes:
                    throw new StepException(Fault.Step, $"{path} is larger than the limit of {Sizes.Show(maxBytes)}");
                case { Kind: FileKind.File } file:
                    var content = new byte[file.Length];
                    await (file.Content ?? Stream.Null).ReadExactlyAsync(content, cancel);
                    return content;
                default:
                    return null;
            }
        }

        return null;
    }

    /// <summary>The default mode for new folders.</summary>
    public static UnixFileMode FolderMode(this IFileTree tree) => tree.IsShared ? Modes.Open : Modes.Folder;
}
