namespace Mynah;

internal static class Programs
{
    private const UnixFileMode Executable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>
    /// Looks a program up on the PATH, and returns null if it is missing. <c>Process.Start</c> would search the current
    /// folder first, which may be an untrusted repository.
    /// </summary>
    public static string? Find(string program)
    {
        var path = Environment.GetEnvironmentVariable("PATH") ?? "/usr/bin:/bin";
        var candidates = program.Contains('/')
            ? [program]
            : path.Split(':').Where(Path.IsPathRooted).Select(folder => Path.Combine(folder, program));
        return candidates.FirstOrDefault(file => File.Exists(file) && (File.GetUnixFileMode(file) & Executable) != 0);
    }
}
