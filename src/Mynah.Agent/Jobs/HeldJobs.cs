using System.Globalization;
using Mynah.Agent.Journals;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Jobs;

/// <summary>
/// The workflows that an agent holds. Each that has started has a journal, named by its id and its lease.
/// </summary>
internal sealed class HeldJobs : IAsyncDisposable
{
    private readonly Lock _lock = new();
    private readonly Dictionary<long, HeldJob> _jobs = [];
    private readonly List<Task> _running = [];
    private readonly AgentOptions _options;
    private readonly AgentFolder _folder;
    private readonly JobRunner _runner;
    private readonly CancellationToken _abort;
    private TaskCompletionSource _emptied = new();

    /// <summary>Picks up the journals of an earlier process, to deliver what they hold and how they ended.</summary>
    public HeldJobs(AgentOptions options, AgentFolder folder, JobRunner runner, CancellationToken abort)
    {
        (_options, _folder, _runner, _abort) = (options, folder, runner, abort);
        foreach (var path in Directory.EnumerateFiles(folder.Journals))
        {
            if (Path.GetFileName(path).Split('.') is [var name, var lease]
                && long.TryParse(name, CultureInfo.InvariantCulture, out var id))
            {
                _jobs[id] = new HeldJob(id, lease) { Journal = new JournalFile(path, options.Clock) };
                _jobs[id].Journal.End(
                    new WorkflowReport(Status.Failure, "its agent was killed while it ran", IsSystemFault: true));
            }
        }
    }

    public IReadOnlyList<long> Ids => Locked(() => _jobs.Keys.ToList());

    public HeldJob? Find(long id) => Locked(() => _jobs.GetValueOrDefault(id));

    public void Add(Job offer)
    {
        // The same workflow comes again if its first offer was taken back.
        Close(offer.Id);
        Locked(() => _jobs[offer.Id] = new HeldJob(offer.Id, offer.Lease) { Offer = offer });
    }

    /// <summary>Runs it, unless it has been started. Null if it is not held.</summary>
    public HeldJob? Start(long id) => Locked(() =>
    {
        if (_jobs.GetValueOrDefault(id) is not { Offer: { } offer } job)
        {
            return _jobs.GetValueOrDefault(id);
        }

        try
        {
            var name = $"{id}.{Path.GetFileName(job.Lease)}";
            job.Journal = new JournalFile(Path.Combine(_folder.Journals, name), _options.Clock);
        }
        catch (IOException)
        {
            // The connection ends with this, and the next greeting leaves the workflow out.
            _jobs.Remove(id);
            throw;
        }

        job.Offer = null;
        _running.RemoveAll(task => task.IsCompleted);
        _running.Add(Task.Run(() => _runner.RunAsync(offer, job, _abort), CancellationToken.None));
        return job;
    });

    /// <summary>Forgets it, and stops it if it still runs.</summary>
    public void Close(long id)
    {
        lock (_lock)
        {
            if (_jobs.Remove(id, out var job))
            {
                job.Cancel();
                (job.HasJournal ? job.Journal : null)?.Delete();
            }

            if (_jobs.Count == 0)
            {
                _emptied.TrySetResult();
            }
        }
    }

    /// <summary>Ends when all that run now have ended.</summary>
    public Task IdleAsync() => Locked(() => Task.WhenAll(_running));

    /// <summary>Ends when the server has closed them all.</summary>
    public Task EmptyAsync() => Locked(() => _jobs.Count == 0
        ? Task.CompletedTask
        : (_emptied = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task);

    public async ValueTask DisposeAsync()
    {
        var jobs = Locked(() => _jobs.Values.ToList());
        jobs.ForEach(job => job.Cancel());
        await IdleAsync();
        jobs.FindAll(job => job.HasJournal).ForEach(job => job.Journal.Dispose());
    }

    private T Locked<T>(Func<T> use)
    {
        lock (_lock)
        {
            return use();
        }
    }
}
