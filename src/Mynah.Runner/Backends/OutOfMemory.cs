namespace Mynah.Runner.Backends;

/// <summary>Finds and words a kill by the kernel for lack of memory.</summary>
internal static class OutOfMemory
{
    /// <summary>The exit code that a shell gives to a process that was killed.</summary>
    public const int Killed = 137;

    /// <summary>
    /// Shell commands that set <c>mynah_kills</c> to the number of such kills in the container's control group, of
    /// either version. They start no process.
    /// </summary>
    public const string Count = """
        mynah_kills=0
        for mynah_file in /sys/fs/cgroup/memory.events /sys/fs/cgroup/memory/memory.oom_control; do
          [ ! -r $mynah_file ] || while read -r mynah_key mynah_value; do
            [ "$mynah_key" != oom_kill ] || mynah_kills=$mynah_value
          done <$mynah_file
        done
        """;

    /// <summary>Shell commands to run before a step, for <see cref="After"/>.</summary>
    public const string Before = $"{Count}\nmynah_kills_before=$mynah_kills";

    /// <summary>Shell commands that set <c>flag</c> for the end mark if the step failed after such a kill.</summary>
    public const string After = $"""
        if [ $code != 0 ]; then
        {Count}
        [ "$mynah_kills" = "$mynah_kills_before" ] || flag='{Logs.EndMark.OutOfMemoryFlag}'
        fi
        """;

    /// <param name="code">The step's exit code, which is another than 137 if a tool outlived its killed child.</param>
    /// <param name="limit">Null if the step has none.</param>
    public static StepException Failure(int code, string? limit) => limit is null
        ? new(Fault.System, $"out of memory (OOMKilled, exit code {code}): the machine had no more to give")
        : new(Fault.Step, $"out of memory (OOMKilled, exit code {code}): the step passed its limit of {limit}");
}
