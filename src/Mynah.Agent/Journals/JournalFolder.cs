using System.Globalization;
using Mynah.Agent.Jobs;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Journals;

/// <summary>An agent's journal files, each named after a workflow id and a lease.</summary>
internal sealed class JournalFolder(string path, TimeProvider clock)
{
    public JournalFile Create(ActiveJob job) =>
        new(Path.Combine(path, $"{job.Id}.{Path.GetFileName(job.Lease)}"), clock);

    /// <summary>Loads the journals of an earlier process, so that their logs and results can be delivered.</summary>
    public List<ActiveJob> Recover()
    {
        var jobs = new List<ActiveJob>();
        foreach (var file in new DirectoryInfo(path).GetFiles().OrderByDescending(file => file.LastWriteTimeUtc))
        {
            if (file.Name.Split('.') is not [var name, var lease]
                || !long.TryParse(name, CultureInfo.InvariantCulture, out var id))
            {
                continue;
            }

            // A workflow with an empty journal may never have been granted. Claiming it now would mark it as started.
            if (file.Length == 0 || jobs.Exists(job => job.Id == id))
            {
                file.Delete();
                continue;
            }

            var journal = new JournalFile(file.FullName, clock);
            journal.End(new WorkflowReport(Status.Failure, "its agent was killed while it ran", IsSystemFault: true));
            jobs.Add(new ActiveJob(id, lease) { Journal = journal });
        }

        return jobs;
    }
}
