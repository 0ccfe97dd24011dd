using System.Collections.Concurrent;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Reuses the network namespaces of finished steps that left them unchanged. Creating a namespace is half the cost of a
/// container. The finished step's container stays idle to hold the namespace, and only one step uses a namespace at a
/// time.
/// </summary>
internal sealed class NetworkNamespacePool : IDisposable
{
    /// <summary>
    /// A shell function that sets <c>mynah_seen</c> to the state that could leak to the next step: the hosts, hostname
    /// and resolver files, and TCP sockets that outlive their process. The function fails if it cannot see the socket
    /// of Docker's resolver, because a runtime that hides that socket would hide others too.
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
    /// The engine's DNS knows a namespace only by the name of the step that created it. So the steps must run one at a
    /// time, with no service that could look them up by name.
    /// </summary>
    public static bool Supports(Workflow workflow)
    {
        var steps = workflow.Steps.Index().Where(step => step.Item is { Skip: null, Action: RunContainer }).ToList();
        return !steps.Exists(step => step.Item.Action is RunContainer { Detach: true })
            && steps.Zip(steps.Skip(1)).All(pair => pair.Second.Item.After.Contains(pair.First.Index)
                || Ancestry.OfStep(workflow.Steps, pair.Second.Index).Contains(pair.First.Index));
    }

    /// <summary>
    /// Allows only command steps without network settings or mounts. A plugin may get secrets that commands may not, so
    /// a plugin never gets a namespace that commands have used.
    /// </summary>
    public static bool Supports(RunContainer run) =>
        run is { Detach: false, Commands.Count: > 0 }
        && run.Container is { Entrypoint: [], Mounts: [], Devices: [], Privileged: false }
        && run.Container is { NetworkMode: null, Dns: [], DnsSearch: [], ExtraHosts: [] };

    /// <summary>Commands that put the new step's name in a reused namespace's hosts file. They need root.</summary>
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

    /// <summary>Returns the container that holds a free namespace, or null.</summary>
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
