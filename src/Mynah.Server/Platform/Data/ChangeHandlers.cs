namespace Mynah.Server.Platform.Data;

/// <summary>
/// Lets a lower layer trigger work in a higher layer without depending on it. Features subscribe at startup.
/// </summary>
internal sealed class ChangeHandlers
{
    private readonly List<Delegate> _handlers = [];

    public void Subscribe<T>(Func<Transaction, T, Task> handler) => _handlers.Add(handler);

    /// <exception cref="InvalidOperationException">Nobody has subscribed, so the change would be lost.</exception>
    public async Task RunAsync<T>(Transaction transaction, T change)
    {
        var handlers = _handlers.OfType<Func<Transaction, T, Task>>().ToList();
        if (handlers.Count == 0)
        {
            throw new InvalidOperationException($"no feature handles {typeof(T).Name}");
        }

        foreach (var handler in handlers)
        {
            await handler(transaction, change);
        }
    }
}
