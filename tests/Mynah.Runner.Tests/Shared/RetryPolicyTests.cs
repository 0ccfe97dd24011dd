namespace Mynah.Runner.Tests.Shared;

public sealed class RetryPolicyTests
{
    private static readonly RetryPolicy Slow = new(TimeSpan.FromSeconds(10), TimeSpan.FromHours(1));
    private static readonly RetryPolicy Immediate = new(TimeSpan.Zero, TimeSpan.Zero);

    [Theory]
    [InlineData(0, 10)]
    [InlineData(1, 20)]
    [InlineData(8, 2560)]
    [InlineData(9, 3600)]
    [InlineData(long.MaxValue, 3600)]
    public void Delay_DoublesUpToTheMaximum(long failures, int seconds) =>
        Assert.Equal(TimeSpan.FromSeconds(seconds), Slow.DelayAfter(failures));

    [Fact]
    public void Jitter_SpreadsDelaysAroundThePlainDelay()
    {
        var policy = Slow with { HasJitter = true };

        var seconds = Enumerable.Range(0, 100).Select(_ => policy.DelayAfter(1).TotalSeconds).ToList();

        Assert.All(seconds, one => Assert.InRange(one, 10, 30));
        Assert.True(seconds.Distinct().Count() > 1);
    }

    [Fact]
    public async Task TransientErrors_AreRetried_AndThePermanentErrorIsThrown()
    {
        var errors = new Queue<Exception>([new IOException(), new IOException(), new FormatException()]);

        Task<int> RunAsync() => Immediate.RunAsync(
            () => errors.TryDequeue(out var error) ? throw error : Task.FromResult(7),
            (error, _) => error is IOException,
            TimeProvider.System,
            TestContext.Current.CancellationToken);

        await Assert.ThrowsAsync<FormatException>(RunAsync);
        Assert.Equal(7, await RunAsync());
    }

    [Fact]
    public async Task Cancelling_EndsTheDelay()
    {
        using var cancel = new CancellationTokenSource();
        var running =
            Slow.RunAsync<int>(() => throw new IOException(), (_, _) => true, TimeProvider.System, cancel.Token);

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
    }
}
