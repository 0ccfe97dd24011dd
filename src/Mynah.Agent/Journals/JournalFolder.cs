using System.Globalization;
using Mynah.Agent.Jobs;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Journals;

/// <summary>An agent's journals, each named by its workflow's id and its lease.</summary>
internal sealed class JournalFolder(string path, TimeProvider clock)
{
    public JournalFile Create(ActiveJob job) =>
        new(Path.Combine(path, $"{job.Id}.{Path.GetFileName(job.Lease)}"), clock);

    /// <summary>The workflows of an earlier process, to deliver what their journals hold and how they ended.</summary>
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

            // An empty one may never have been granted, and to claim it now would mark it as started.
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
