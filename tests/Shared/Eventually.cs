using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Mynah.Testing;

/// <summary>Waits on a condition. The limit only keeps a broken test from hanging; it measures nothing.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

    public static Task TrueAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string what = "") =>
        TrueAsync(() => Task.FromResult(condition()), what);

    public static async Task TrueAsync(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Limit, $"never became true: {what}");
            await Task.Delay(50, TestContext.Current.CancellationToken);
        }
    }
}
