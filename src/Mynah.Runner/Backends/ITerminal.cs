namespace Mynah.Runner.Backends;

/// <summary>The user's end of an interactive shell.</summary>
public interface ITerminal
{
    /// <summary>Null if the input is a pipe or a file.</summary>
    (int Columns, int Rows)? Size { get; }

    /// <summary>Switches the terminal to raw mode until the result is disposed.</summary>
    IDisposable PassKeysThrough();

    /// <summary>Returns 0 at the end of the input. Consumes no more input after a cancellation.</summary>
    Task<int> ReadAsync(Memory<byte> buffer, CancellationToken cancel);

    void Write(ReadOnlySpan<byte> bytes);
}
