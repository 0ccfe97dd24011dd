namespace Mynah.Runner.Backends;

/// <summary>The user's end of an interactive shell.</summary>
public interface ITerminal
{
    /// <summary>Null if the input is a pipe or a file.</summary>
    (int Columns, int Rows)? Size { get; }

    /// <summary>Passes keys on as they are typed, without echo, until the result is disposed.</summary>
    IDisposable PassKeysThrough();

    /// <summary>Zero at the end of the input. Once cancelled, it takes nothing more from the input.</summary>
    Task<int> ReadAsync(Memory<byte> buffer, CancellationToken cancel);

    void Write(ReadOnlySpan<byte> bytes);
}
