using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Bench;

/// <summary>The callbacks through which a benchmark controls and observes the simulated agents.</summary>
internal sealed record Script
{
    public Action<Job> Offered { get; init; } = _ => { };

    /// <summary>Simulates the steps' work. The workflow's result is sent as soon as the task completes.</summary>
    public Func<Job, Task> WorkAsync { get; init; } = _ => Task.CompletedTask;

    /// <summary>How every workflow ends.</summary>
    public Status Result { get; init; } = Status.Success;

    /// <summary>The server has stored the workflow's end.</summary>
    public Action<Job> Closed { get; init; } = _ => { };
}

/// <summary>
/// An agent that runs one workflow at a time. It speaks the whole protocol on a WebSocket of its own, and only pretends
/// to run steps: it claims, delivers their starts and a log line each, and then delivers their ends.
/// </summary>
internal sealed class SimulatedAgent(Script script) : IDisposable
{
    private static readonly byte[] Running = Encode(new StepReport(Status.Running));
    private static readonly byte[] Passed = Encode(new StepReport(Status.Success, ExitCode: 0));

    private readonly byte[] _end =
        JsonSerializer.SerializeToUtf8Bytes(new WorkflowReport(script.Result), AgentJson.Default.WorkflowReport);

    private readonly Dictionary<long, Job> _held = [];
    private readonly CancellationTokenSource _stop = new();
    private MessageSocket _socket = null!;

    /// <summary>Completes only on an error.</summary>
    public Task Serving { get; private set; } = Task.CompletedTask;

    /// <summary>
    /// Connects agents to the servers in turn. Returns the seconds from resuming the queue until the servers have
    /// confirmed the ends of so many workflows.
    /// </summary>
    public static async Task<double> ServeAsync(
        IReadOnlyList<BenchServer> servers,
        (string Name, int Agents) pool,
        int workflows,
        Script script)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var closed = script.Closed;
        script = script with
        {
            Closed = job =>
            {
                closed(job);
                _ = Interlocked.Decrement(ref workflows) == 0 && done.TrySetResult();
            },
        };
        await servers[0].CallAsync("POST", "/api/queue/pause");
        var agents = await Task.WhenAll(Enumerable.Range(0, pool.Agents)
            .Select(index => new SimulatedAgent(script).ConnectAsync(servers[index % servers.Count], pool.Name)));

        var began = Stopwatch.GetTimestamp();
        await servers[0].CallAsync("POST", "/api/queue/resume");
        await await Task.WhenAny([done.Task, .. agents.Select(agent => agent.Serving)]);
        var seconds = Figures.MillisecondsSince(began) / 1000;
        Array.ForEach(agents, agent => agent.Dispose());
        return seconds;
    }

    public async Task<SimulatedAgent> ConnectAsync(BenchServer server, string pool)
    {
        var raw = new ClientWebSocket();
        raw.Options.SetRequestHeader("Authorization", $"Bearer agent-{server.Lab.Secret}");
        var address = new Uri($"ws://{server.Url.Authority}/{AgentRoutes.Connect}");
        await raw.ConnectAsync(address, BenchServer.Http, _stop.Token);
        _socket = new MessageSocket(raw, int.MaxValue);

        var (key, labels) = ($"{Guid.NewGuid()}", new Dictionary<string, string> { ["pool"] = pool });
        var facts = new AgentFacts(key[..8], "0", "linux/amd64", "docker", Capacity: 1, labels, false);
        await _socket.SendAsync(new Hello(Hello.CurrentProtocol, key, key, 1, facts, [], false), _stop.Token);
        var welcome = (Welcome)(await _socket.ReceiveAsync(TimeSpan.FromMinutes(1), _stop.Token))!;
        Serving = Task.WhenAny(ListenAsync(), BeatAsync(welcome.HeartbeatInterval)).Unwrap();
        return this;
    }

    public void Dispose()
    {
        _stop.Cancel();
        _socket.Dispose();
        _stop.Dispose();
    }

    private static byte[] Encode(StepReport report) =>
        JsonSerializer.SerializeToUtf8Bytes(report, AgentJson.Default.StepReport);

    private Delivery Deliver(Job job, long offset)
    {
        var (records, now) = (new ArrayBufferWriter<byte>(), DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
        for (var step = 0; step < job.Workflow.Steps.Count; step++)
        {
            Journal.Write(records, RecordKind.Step, step, now, offset == 0 ? Running : Passed);
            if (offset == 0)
            {
                Journal.Write(records, RecordKind.Log, step, now, "+ make test\n"u8);
            }
        }

        if (offset > 0)
        {
            Journal.Write(records, RecordKind.End, 0, now, _end);
        }

        return new Delivery(job.Id, offset, records.WrittenMemory);
    }

    private async Task ListenAsync()
    {
        var stop = _stop.Token;
        while (true)
        {
            switch (await _socket.ReceiveAsync(TimeSpan.FromMinutes(1), stop))
            {
                case Offer { Job: var job }:
                    script.Offered(_held[job.Id] = job);
                    await _socket.SendAsync(new Claim(job.Id, job.Lease), stop);
                    break;
                case Granted granted:
                    await _socket.SendAsync(Deliver(_held[granted.Workflow], 0), stop);
                    break;
                case Stored stored:
                    var last = Deliver(_held[stored.Workflow], stored.Offset);
                    await script.WorkAsync(_held[stored.Workflow]);
                    await _socket.SendAsync(last, stop);
                    break;
                case Closed closed when _held.Remove(closed.Workflow, out var job):
                    script.Closed(job);
                    break;
                case null or Refused:
                    throw new IOException("the server hung up on an agent");
            }
        }
    }

    private async Task BeatAsync(TimeSpan interval)
    {
        // A random first delay, because real agents do not send their heartbeats in sync.
        var stop = _stop.Token;
        for (var pause = interval * Random.Shared.NextDouble(); ; pause = interval)
        {
            await Task.Delay(pause, stop);
            await _socket.SendAsync(new Heartbeat(), stop);
        }
    }
}
