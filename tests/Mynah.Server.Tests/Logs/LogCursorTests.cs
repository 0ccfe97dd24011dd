using System.Text;
using CsCheck;
using Dapper;
using Microsoft.Extensions.Logging.Abstractions;
using Mynah.Protocol.Api;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Logs;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Jobs;
using Mynah.Server.Runs.Pipelines;
using Mynah.Storage;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Logs;

public sealed class LogCursorTests : IAsyncLifetime
{
    private static readonly Gen<string> Pieces = Gen.Frequency(
        (12, Gen.String[Gen.Char["ab\r\n\n"], 1, 12]),
        (1, Gen.Int[300_000, 900_000].Select(length => new string('x', length) + "\r")));

    private TestServer _server = null!;
    private StepRow _step = null!;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private Database Database => _server.Service<Database>();

    public async ValueTask InitializeAsync()
    {
        _server = await TestServer.StartAsync();
        var app = _server.Checkout();
        app.Push(Script("build"));
        _step = new StepRow { Id = (long)(await app.PipelineAsync(1)).Step("build")["id"]!, Status = RunState.Running };

        // The roller takes the log of a step that has ended, however short.
        await Database.WriteAsync(transaction => transaction.Db.ExecuteAsync("UPDATE steps SET finished = 1"));
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Fact]
    public void AnyOrderOfWritesRollsAndReads_GivesEachLineOnce() =>
        Gen.Select(Gen.Select(Pieces, Gen.Bool, Gen.Bool).Array[0, 12], Gen.Int[0, 8])
            .Check(60, sample => CheckAsync(sample.Item1, sample.Item2).GetAwaiter().GetResult());

    [Fact]
    public async Task LogDeletedUnderAReaderAndTheRoller_EndsCleanlyAndStaysDeleted()
    {
        var blobs = _server.Service<IBlobStore>();
        foreach (var piece in new[] { "one\n", "two\n" })
        {
            await AppendAsync(piece);
            await RollAsync(blobs);
        }

        var reader = _server.Service<LogReader>();
        await using var reading = reader.ReadAsync(_step.Id, 0, Cancel).GetAsyncEnumerator(Cancel);
        Assert.True(await reading.MoveNextAsync());
        await AppendAsync("three\n");
        await RollAsync(new MeddlingStore(blobs, async () =>
        {
            await DeleteAsync();
            await AppendAsync("new\n");
        }));

        Assert.False(await reading.MoveNextAsync());
        var cursor = await reader.OpenAsync(_step.Id, 0);
        var left = await cursor.ReadAsync(_step.ToLog(), Cancel).ToListAsync(Cancel);
        Assert.Equal("new"u8.ToArray(), Assert.Single(left).Data);
        Assert.Empty(await blobs.ListAsync("logs/", Cancel));
    }

    private async Task CheckAsync((string Piece, bool Rolls, bool Reads)[] turns, int firstLine)
    {
        await DeleteAsync();
        var reader = _server.Service<LogReader>();
        var (live, ended) = (await reader.OpenAsync(_step.Id, firstLine), _step with { Status = RunState.Success });
        var entries = new List<LogEntry>();
        foreach (var (piece, rolls, reads) in turns)
        {
            await AppendAsync(piece);
            if (rolls)
            {
                await RollAsync(_server.Service<IBlobStore>());
            }

            entries.AddRange(reads ? await live.ReadAsync(_step.ToLog(), Cancel).ToListAsync(Cancel) : []);
        }

        entries.AddRange(await live.ReadAsync(ended.ToLog(), Cancel).ToListAsync(Cancel));
        var late = await reader.OpenAsync(_step.Id, firstLine);
        var afterwards = await late.ReadAsync(ended.ToLog(), Cancel).ToListAsync(Cancel);

        var lines = string.Concat(turns.Select(turn => turn.Piece)).Split('\n');
        var expected = lines[..^(lines[^1].Length == 0 ? 1 : 0)]
            .Select((line, index) => ((long)index, line.EndsWith('\r') ? line[..^1] : line))
            .Skip(firstLine)
            .ToList();
        Assert.Equal(expected, Join(entries));
        Assert.Equal(expected, Join(afterwards));
    }

    private static List<(long, string)> Join(List<LogEntry> entries)
    {
        var lines = entries.GroupBy(entry => entry.Line).ToList();
        Assert.All(lines, parts => Assert.Same(parts.Last(), parts.Single(part => part.IsPartial is null)));
        return lines.ConvertAll(parts =>
            (parts.Key, string.Concat(parts.Select(part => Encoding.ASCII.GetString(part.Data)))));
    }

    private Task AppendAsync(string piece) => Database.WriteAsync(transaction => transaction.AppendLogAsync(
        _step.Id,
        LogChunk.Pack([new LogPiece(1, Encoding.ASCII.GetBytes(piece))]),
        long.MaxValue));

    private async Task RollAsync(IBlobStore blobs)
    {
        var services = _server.Service<JobServices>();
        using var roller = new LogRoller(services, Database, blobs, NullLogger<LogRoller>.Instance);
        await roller.RunOnceAsync(Cancel);
    }

    private async Task DeleteAsync()
    {
        await Database.WriteAsync(transaction => transaction.Db.ExecuteAsync("DELETE FROM log_chunks"));
        foreach (var blob in await _server.Service<IBlobStore>().ListAsync("logs/", Cancel))
        {
            await _server.Service<IBlobStore>().DeleteAsync(blob.Name, Cancel);
        }
    }

    /// <summary>Lets something happen between the roller's reading and its writing.</summary>
    private sealed class MeddlingStore(IBlobStore real, Func<Task> meddle) : IBlobStore
    {
        public async Task<bool> CreateAsync(string name, Func<Stream, Task> write, CancellationToken cancel)
        {
            await meddle();
            return await real.CreateAsync(name, write, cancel);
        }

        public Task<Stream?> OpenAsync(string name, CancellationToken cancel) => real.OpenAsync(name, cancel);

        public Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel) =>
            real.ListAsync(prefix, cancel);

        public Task DeleteAsync(string name, CancellationToken cancel) => real.DeleteAsync(name, cancel);
    }
}
