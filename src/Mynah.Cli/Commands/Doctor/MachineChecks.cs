using Mynah.Runner;
using Mynah.Runner.Backends;
using Mynah.Runner.Git;
using Mynah.Server.Admin.Doctor;

namespace Mynah.Cli.Commands;

/// <summary>Checks git and the container engine or cluster.</summary>
internal static class MachineChecks
{
    private static readonly Version OldestGit = new(2, 37);

    public static async Task<Finding> GitAsync(CancellationToken cancel)
    {
        var remedy = $"install git {OldestGit} or later";
        try
        {
            var said = await LocalGit.AsUser("/").RunAsync(["--version"], cancel);
            var number = string.Join('.', said.Split(' ').ElementAtOrDefault(2)?.Split('.').Take(2) ?? []);
            var isRecent = Version.TryParse(number, out var version) && version >= OldestGit;
            return new Finding("git", said, isRecent ? null : remedy);
        }
        catch (StepException)
        {
            return new Finding("git", "it is not on the PATH", remedy);
        }
    }

    public static async Task<Finding> BackendAsync(BackendKind kind, ClusterOptions? cluster, CancellationToken cancel)
    {
        if (kind == BackendKind.Local)
        {
            return new Finding("engine", "none: steps run on this machine, with no isolation");
        }

        var options = new BackendOptions { Cluster = cluster, SweepsEngine = false };
        if (!(await kind.ConnectAsync(options, cancel)).IsGood(out var backend, out var problem))
        {
            return new Finding(kind.DoctorSubject, problem.Message, kind.DoctorRemedy);
        }

        await using (backend)
        {
            return new Finding(kind.DoctorSubject, $"answers, for {backend.Platform}");
        }
    }
}
