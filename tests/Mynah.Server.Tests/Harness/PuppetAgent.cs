using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Server.Tests.Harness;

/// <summary>An agent's connection that says only what the test tells it to, to set up orders that are rare.</summary>
internal sealed class PuppetAgent : IDisposable
{
    private readonly ClientWebSocket _raw = new();
    private readonly MessageSocket _socket;
    private readonly List<Message> _passed = [];

    private PuppetAgent() => _socket = new MessageSocket(_raw, int.MaxValue);

    public static Hello Greeting(int capacity = 1) => new(
        Hello.CurrentProtocol,
        Key: Guid.NewGuid().ToString(),
        Process: "first",
        Attempt: 1,
        new AgentFacts("puppet", "0", "linux/amd64", "local", capacity, new Dictionary<string, string>(), false),
        Holds: [],
        IsDraining: false);

    public static async Task<PuppetAgent> DialAsync(TestServer server, Hello? hello)
    {
        var agent = new PuppetAgent();
        agent._raw.Options.SetRequestHeader("Authorization", $"Bearer {TestServer.AgentSecret}");
        var address = new Uri($"ws://{server.Url.Authority}/{AgentRoutes.Connect}");
        await agent._raw.ConnectAsync(address, ApiCaller.Http, CancellationToken.None);
        if (hello is not null)
        {
            await agent.SendAsync(hello);
        }

        return agent;
    }

    public static byte[] Record(RecordKind kind, int step, string payload, long time = 1)
    {
        var bytes = new ArrayBufferWriter<byte>();
        Journal.Write(bytes, kind, step, time, Encoding.UTF8.GetBytes(payload));
        return bytes.WrittenSpan.ToArray();
    }

    public static byte[] Success() => Record(
        RecordKind.End,
        0,
        JsonSerializer.Serialize(new WorkflowReport(Status.Success), AgentJson.Default.WorkflowReport));

    public Task SendAsync(Message message) => _socket.SendAsync(message, CancellationToken.None);

    public Task SendTextAsync(string text) =>
        _raw.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, CancellationToken.None);

    /// <summary>The next message of a kind. Those of other kinds are kept for later.</summary>
    public async Task<T> ExpectAsync<T>(Func<T, bool>? picks = null)
        where T : Message
    {
        T? found;
        while ((found = _passed.OfType<T>().FirstOrDefault(picks ?? (_ => true))) is null)
        {
            _passed.Add(await _socket.ReceiveAsync(Eventually.Limit, CancellationToken.None)
                ?? throw new IOException($"the server hung up after {string.Join(", ", _passed)}"));
        }

        _passed.Remove(found);
        return found;
    }

    /// <summary>Claims the next offer, or that of one workflow.</summary>
    public async Task<Job> StartAsync(string? workflow = null)
    {
        var job = (await ExpectAsync<Offer>(offer => workflow is null || offer.Job.Workflow.Name == workflow)).Job;
        await SendAsync(new Claim(job.Id, job.Lease));
        await ExpectAsync<Granted>(granted => granted.Workflow == job.Id);
        return job;
    }

    /// <summary>Gives the offset that the server confirms.</summary>
    public async Task<long> DeliverAsync(Job job, long offset, byte[] records)
    {
        await SendAsync(new Delivery(job.Id, offset, records));
        return (await ExpectAsync<Stored>()).Offset;
    }

    public async Task SucceedAsync(Job job, long offset = 0)
    {
        await SendAsync(new Delivery(job.Id, offset, Success()));
        await ExpectAsync<Closed>(closed => closed.Workflow == job.Id);
    }

    public void Dispose() => _socket.Dispose();
}
