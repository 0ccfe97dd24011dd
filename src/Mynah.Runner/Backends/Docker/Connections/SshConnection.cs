using System.Diagnostics;
using Docker.DotNet.Handler.Abstractions;
using Mynah.Runner.Host;

namespace Mynah.Runner.Backends.Docker.Connections;

/// <summary>
/// A connection to another machine's engine, made as the docker command makes it: the user's <c>ssh</c> runs
/// <c>docker system dial-stdio</c> there.
/// </summary>
internal sealed class SshConnection : WriteClosableStream
{
    private static readonly byte[] Ping = "HEAD /_ping HTTP/1.1\r\nHost: engine\r\n\r\n"u8.ToArray();

    private readonly Process _ssh;
    private readonly Stream _input;
    private readonly Stream _output;
    private int _isDisposed;

    private SshConnection(Process ssh) =>
        (_ssh, _input, _output) = (ssh, ssh.StandardInput.BaseStream, ssh.StandardOutput.BaseStream);

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override bool CanCloseWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Returns once the engine has answered.</summary>
    /// <exception cref="IOException">The engine did not answer. The message is ssh's stderr.</exception>
    public static async Task<SshConnection> OpenAsync(Uri address, CancellationToken cancel)
    {
        var connection = new SshConnection(Command.Start(Describe(address)));
        try
        {
            var errors = ReadAllAsync(connection._ssh.StandardError);
            if (await connection.PingAsync(cancel))
            {
                return connection;
            }

            connection.CloseWrite();
            var said = (await errors.WaitAsync(cancel)).Trim().ReplaceLineEndings(" ");
            throw new IOException(said.Length > 0 ? said : "ssh ended, and the engine did not answer");
        }
        catch
        {
            connection._ssh.Kill();
            await connection.DisposeAsync();
            throw;
        }
    }

    public override void CloseWrite() => _input.Dispose();

    public override int Read(byte[] buffer, int offset, int count) => _output.Read(buffer, offset, count);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        _output.ReadAsync(buffer, offset, count, cancellationToken);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _output.ReadAsync(buffer, cancellationToken);

    public override void Write(byte[] buffer, int offset, int count) => _input.Write(buffer, offset, count);

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        _input.WriteAsync(buffer, offset, count, cancellationToken);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        _input.WriteAsync(buffer, cancellationToken);

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            // Let ssh exit by itself. Killing it would break other connections if it is their ControlMaster.
            _input.Dispose();
            _output.Dispose();
            _ssh.Dispose();
        }

        base.Dispose(disposing);
    }

    private static async Task<string> ReadAllAsync(StreamReader reader)
    {
        using (reader)
        {
            return await reader.ReadToEndAsync();
        }
    }

    private static ProcessStartInfo Describe(Uri address)
    {
        // Uri lower-cases the host, but Host lines in the user's SSH config are case-sensitive.
        var typed = address.OriginalString;
        var afterUser = typed[(address.UserInfo.Length > 0 ? typed.IndexOf('@') + 1 : "ssh://".Length)..];
        var host = afterUser.StartsWith('[') ? address.DnsSafeHost : afterUser.Split(':', '/')[0];
        var path = Uri.UnescapeDataString(address.AbsolutePath);
        var socket = path is "" or "/" ? "" : $" --host={ShellScript.Quote($"unix://{path}")}";

        // setsid shields ssh from the terminal's Ctrl-C, because clean-up still needs the engine.
        string[] command =
        [
            .. Programs.Find("setsid") is { } setsid ? [setsid] : Array.Empty<string>(),
            Programs.Find("ssh") ?? throw new IOException("ssh is needed, and is not installed"),
            "-T", "-o", "BatchMode=yes", "-o", "ConnectTimeout=15", "-o", "ServerAliveInterval=30",
            .. address.UserInfo is [_, ..] user ? ["-l", Uri.UnescapeDataString(user)] : Array.Empty<string>(),
            .. address.Port > 0 ? ["-p", $"{address.Port}"] : Array.Empty<string>(),
            "--", host, $"docker{socket} system dial-stdio",
        ];
        return new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
    }

    /// <summary>The response has no body, so the connection is reusable after the blank line.</summary>
    private async Task<bool> PingAsync(CancellationToken cancel)
    {
        await WriteAsync(Ping, cancel).AsTask().IgnoreErrorsAsync();
        var (reply, length) = (new byte[16 * 1024], 0);
        while (await ReadAsync(reply.AsMemory(length), cancel) is > 0 and var read)
        {
            length += read;
            if (reply.AsSpan(0, length).EndsWith("\r\n\r\n"u8))
            {
                return true;
            }
        }

        return false;
    }
}
