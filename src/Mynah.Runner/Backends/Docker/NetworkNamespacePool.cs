using System.Collections.Concurrent;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// The network namespaces of steps that have ended and left no trace in them. Making one is half the cost of a
/// container, so a later step takes one over. The ended step's container stays, idle, to hold it; no two steps ever
/// have one at the same time.
/// </summary>
internal sealed class NetworkNamespacePool : IDisposable
{
    /// <summary>
    /// A shell function that sets <c>mynah_seen</c> to all that a step could leave to the next: the name files, which
    /// go with the namespace, and TCP sockets that outlive their process. It fails unless it sees Docker's resolver
    /// listen, since a runtime that hides that socket would hide the others.
    /// </summary>
    public const string SnapshotFunction = """
        mynah_look() {
          mynah_seen= mynah_open=0
          for mynah_file in /etc/hosts /etc/hostname /etc/resolv.conf /proc/net/sockstat6; do
            while IFS= read -r mynah_line || [ -n "$mynah_line" ]; do
              mynah_seen="$mynah_seen|$mynah_line"
              [ ${#mynah_seen} -lt 4096 ] || return 1
            done <$mynah_file
          done
          { read -r _ && IFS=' ' read -r _ _ mynah_open _ _ _ mynah_closing _; } </proc/net/sockstat
          mynah_seen="$mynah_seen|$mynah_open|$mynah_closing"
          [ "$mynah_open" -gt 0 ]
        } 2>/dev/null
        """;

    private readonly ConcurrentQueue<StartedContainer> _holders = new();

    /// <summary>
    /// The engine knows a namespace only by the name of the step that made it. So steps must run one at a time, with
    /// nothing beside them that could call them by name.
    /// </summary>
    public static bool Supports(Workflow workflow)
    {
        var steps = workflow.Steps.Index().Where(step => step.Item is { Skip: null, Action: RunContainer }).ToList();
        return !steps.Exists(step => step.Item.Action is RunContainer { Detach: true })
            && steps.Zip(steps.Skip(1)).All(pair => pair.Second.Item.After.Contains(pair.First.Index)
                || Ancestry.OfStep(workflow.Steps, pair.Second.Index).Contains(pair.First.Index));
    }

    /// <summary>
    /// Only commands with no network settings or mounts of their own. A plugin may hold secrets that commands may not,
    /// so it never gets what they have touched.
    /// </summary>
    public static bool Supports(RunContainer run) =>
        run is { Detach: false, Commands.Count: > 0 }
        && run.Container is { Entrypoint: [], Mounts: [], Devices: [], Privileged: false }
        && run.Container is { NetworkMode: null, Dns: [], DnsSearch: [], ExtraHosts: [] };

    /// <summary>Commands by which a step that took a namespace over finds itself by name. They need root.</summary>
    public static string Rename(string? name) => $$"""
        read -r mynah_host </etc/hostname; mynah_seen=
        while read -r mynah_address mynah_first mynah_line; do
          [ "$mynah_first" != "$mynah_host" ] || mynah_line={{(name?.All(IsForHosts) == true ? name : "")}}
          mynah_seen="$mynah_seen$mynah_address\t$mynah_first${mynah_line:+ $mynah_line}\n"
        done </etc/hosts
        printf %b "$mynah_seen" >/etc/hosts
        """;

    /// <summary>Keeps the namespace of a container whose step has ended.</summary>
    public void Keep(StartedContainer ended)
    {
        if (ended.NetworkHolder is not null)
        {
            (ended with { NetworkHolder = null }).Discard();
        }

        _holders.Enqueue(ended.NetworkHolder ?? ended);
    }

    /// <summary>The container that holds a spare namespace; null if there is none.</summary>
    public async Task<StartedContainer?> TakeAsync(CancellationToken cancel)
    {
        while (_holders.TryDequeue(out var holder))
        {
            if (await holder.IsRunningAsync(cancel))
            {
                return holder;
            }

            holder.Discard();
        }

        return null;
    }

    public void Dispose()
    {
        while (_holders.TryDequeue(out var holder))
        {
            holder.Discard();
        }
    }

    private static bool IsForHosts(char character) => char.IsAsciiLetterOrDigit(character) || "._-".Contains(character);
}
