namespace Mynah.Runner.Backends;

/// <summary>Detects and reports kills by the kernel's OOM killer.</summary>
internal static class OutOfMemory
{
    /// <summary>The exit code that a shell reports for SIGKILL.</summary>
    public const int Killed = 137;

    /// <summary>
    /// Shell commands that set <c>mynah_kills</c> to the OOM kill count of the container's cgroup (v1 or v2). They
    /// start no process.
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

    /// <summary>Shell commands that set <c>flag</c> for the end mark if the step failed after an OOM kill.</summary>
    public const string After = $"""
        if [ $code != 0 ]; then
        {Count}
        [ "$mynah_kills" = "$mynah_kills_before" ] || flag='{Logs.EndMark.OutOfMemoryFlag}'
        fi
        """;

    /// <param name="code">The step's exit code. Not 137 if only a child of the step's program was killed.</param>
    /// <param name="limit">The step's memory limit, or null.</param>
    public static StepException Failure(int code, string? limit) => limit is null
        ? new(Fault.System, $"out of memory (OOMKilled, exit code {code}): the machine had no more to give")
        : new(Fault.Step, $"out of memory (OOMKilled, exit code {code}): the step passed its limit of {limit}");
}
