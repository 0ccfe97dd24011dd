using CsCheck;
using Mynah.Agent.Journals;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Logs;

namespace Mynah.Server.Tests.Dispatch.Agents;

public sealed class JournalTests
{
    private const int Steps = 3;

    private static readonly Gen<(int Step, byte[] Bytes)[]> Writes = Gen
        .Select(Gen.Int[0, Steps - 1], Gen.OneOf(Gen.Int[1, 40], Gen.Int[1, JournalFile.MaxChunkBytes]), Gen.Int)
        .Select((step, length, seed) => (step, Noise(length, seed)))
        .Array[0, 80];

    [Fact]
    public void JournalCutAnywhere_DeliversItsWholeRecordsOnceAndThenAnEnd()
    {
        using var folder = new TemporaryFolder();
        Gen.Select(Writes, Gen.Double[0, 1.2]).Check(60, sample =>
        {
            var (writes, share) = sample;
            var path = folder[Guid.NewGuid().ToString()];
            using (var journal = new JournalFile(path, TimeProvider.System))
            {
                Assert.All(writes, write =>
                    Assert.True(journal.TryAppendLog(write.Step, write.Bytes, RecordKind.Output)));
            }

            var length = (long)(new FileInfo(path).Length * Math.Min(share, 1));
            using (var file = File.OpenWrite(path))
            {
                file.SetLength(length);
            }

            using var reopened = new JournalFile(path, TimeProvider.System);
            reopened.End(new WorkflowReport(Status.Failure, "first"));
            reopened.End(new WorkflowReport(Status.Success));
            var stretches = DeliverAsync(reopened).GetAwaiter().GetResult();

            var end = 0L;
            var whole = writes.TakeWhile(write => (end += Journal.HeaderBytes + write.Bytes.Length) <= length).ToList();
            for (var step = 0; step < Steps; step++)
            {
                var stored = stretches
                    .Where(stretch => stretch.Logs.ContainsKey(step))
                    .SelectMany(stretch => LogChunk.Unpack(stretch.Logs[step].Data))
                    .Select(piece => Convert.ToBase64String(piece.Bytes.Span));
                var written = whole.Where(write => write.Step == step);
                Assert.Equal(written.Select(write => Convert.ToBase64String(write.Bytes)), stored);
            }

            Assert.Equal("first", stretches[^1].End!.Reason);
            reopened.Delete();
        });
    }

    [Fact]
    public void DamagedDelivery_IsReadOrRefusedAndNothingElse()
    {
        byte[] sound =
        [
            .. PuppetAgent.Record(RecordKind.Step, 1, """{"status":"Failure","exit_code":3,"reason":"why"}"""),
            .. PuppetAgent.Record(RecordKind.Log, 2, "line\n"),
            .. PuppetAgent.Record(RecordKind.End, 0, """{"status":"Success","outputs":{"a":"b"}}"""),
        ];
        Assert.Equal(3, JournalBatch.Read(sound, Steps).Steps[1].ExitCode);

        Gen.Select(Gen.Int[0, sound.Length - 1], Gen.Byte).Array[1, 3].Check(2000, changes =>
        {
            var bytes = sound.ToArray();
            Array.ForEach(changes, change => bytes[change.Item1] = change.Item2);
            var error = Record.Exception(() => JournalBatch.Read(bytes, Steps));
            Assert.True(error is null or InvalidDataException, $"{error}");
        });
    }

    [Fact]
    public async Task ServerThatHasMoreThanAnEndedJournal_IsNotWaitedFor()
    {
        using var folder = new TemporaryFolder();
        using var journal = new JournalFile(folder["journal"], TimeProvider.System);
        journal.End(new WorkflowReport(Status.Failure));
        var length = new FileInfo(folder["journal"]).Length;

        foreach (var offset in new[] { -1, length - 1, length, length + 1 })
        {
            await Assert.ThrowsAsync<InvalidDataException>(() =>
                journal.NextAsync(offset, TimeSpan.Zero, TestContext.Current.CancellationToken));
        }
    }

    private static async Task<List<JournalBatch>> DeliverAsync(JournalFile journal)
    {
        var stretches = new List<JournalBatch>();
        for (var offset = 0L; stretches is not [.., { End: not null }];)
        {
            var records = (await journal.NextAsync(offset, TimeSpan.Zero, CancellationToken.None))!.Value;
            Assert.InRange(records.Length, 1, Journal.MaxRecordBytes);
            stretches.Add(JournalBatch.Read(records, Steps));
            offset += records.Length;
        }

        return stretches;
    }

    private static byte[] Noise(int length, int seed)
    {
        var bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }
}
