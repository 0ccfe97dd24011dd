using System.Globalization;
using System.Text;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends;

/// <summary>A container's user, looked up in the same way as the container runtime does.</summary>
internal sealed record ContainerUser(FileOwner Owner, string Home)
{
    private const int MaxFileBytes = 4 << 20;

    public static bool IsRoot(string? user) => (user ?? "").Split(':')[0] is "" or "root" or "0";

    /// <param name="files">The container's files.</param>
    /// <param name="user">A name or an id, optionally followed by a colon and a group.</param>
    /// <param name="cancel">Cancels the lookup.</param>
    public static async Task<ContainerUser> FindAsync(IFileTree files, string? user, CancellationToken cancel)
    {
        var parts = (user is [_, ..] ? user : "0").Split(':');
        var entry = await FindEntryAsync(files, "/etc/passwd", parts[0], cancel);
        var id = Number(parts[0]) ?? Number(entry?[2]) ?? (parts[0] == "root" ? 0 : throw Unknown("user", parts[0]));
        var group = parts is [_, [_, ..] name]
            ? Number(name)
                ?? Number((await FindEntryAsync(files, "/etc/group", name, cancel))?[2])
                ?? throw Unknown("group", name)
            : Number(entry?[3]) ?? 0;
        return new ContainerUser(new FileOwner(id, group), entry is [_, _, _, _, _, ['/', ..] home, ..] ? home : "/");
    }

    private static async Task<string[]?> FindEntryAsync(
        IFileTree files,
        string file,
        string name,
        CancellationToken cancel) =>
        Encoding.UTF8.GetString(await files.ReadFileAsync(file, MaxFileBytes, cancel) ?? [])
            .Split('\n')
            .Select(line => line.Split(':'))
            .FirstOrDefault(fields => fields.Length >= 4 && (fields[0] == name || fields[2] == name));

    private static int? Number(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static StepException Unknown(string what, string name) =>
        new(Fault.Step, $"the image has no {what} \"{name}\"");
}
