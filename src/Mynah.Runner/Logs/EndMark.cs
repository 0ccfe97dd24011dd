using System.Security.Cryptography;
using System.Text;

namespace Mynah.Runner.Logs;

/// <summary>
/// Detects the end of a step in the step's output: the wrapper shell prints a random mark and the exit code after the
/// last byte. This is much faster than waiting for the engine to report that the container stopped.
/// </summary>
internal sealed class EndMark
{
    public const string CleanNetworkFlag = "+";
    public const string OutOfMemoryFlag = "!";

    private readonly string _token = RandomNumberGenerator.GetHexString(32, lowercase: true);
    private readonly byte[] _mark;
    private int _matched;
    private int _code;

    public EndMark() => _mark = Encoding.ASCII.GetBytes('\u0001' + _token);

    public int? ExitCode { get; private set; }

    /// <summary>Whether the step left no processes behind and did not change its network namespace.</summary>
    public bool IsNetworkClean { get; private set; }

    /// <summary>Whether the step failed after the kernel had killed one of its processes for lack of memory.</summary>
    public bool IsOutOfMemory { get; private set; }

    /// <summary>Returns the shell command that prints the mark and a variable's value.</summary>
    public string Command(string variable) => $"printf '\\001%s%d\\n' {_token} \"${variable}\"";

    /// <summary>Also prints a second variable, which is empty or holds one of the flags.</summary>
    public string Command(string variable, string flag) =>
        $"printf '\\001%s%d%s\\n' {_token} \"${variable}\" \"${flag}\"";

    /// <summary>Writes the bytes before the mark to the log.</summary>
    public void Filter(ReadOnlySpan<byte> bytes, LogChannel log)
    {
        while (!bytes.IsEmpty && ExitCode is null)
        {
            bytes = _matched == _mark.Length ? ReadCode(bytes)
                : _matched > 0 ? ReadMark(bytes, log)
                : ReadLog(bytes, log);
        }
    }

    /// <summary>Writes a held-back partial match to the log. Call this if the stream ends without the mark.</summary>
    public void Flush(LogChannel log)
    {
        if (_matched < _mark.Length)
        {
            log.Write(_mark.AsSpan(0, _matched));
            _matched = 0;
        }
    }

    private ReadOnlySpan<byte> ReadLog(ReadOnlySpan<byte> bytes, LogChannel log)
    {
        var start = bytes.IndexOf(_mark);
        if (start < 0)
        {
            // The mark's first byte is unique within the mark, so only its last occurrence can start a split mark.
            start = bytes.LastIndexOf(_mark[0]);
        }

        log.Write(start < 0 ? bytes : bytes[..start]);
        _matched = start < 0 ? 0 : 1;
        return start < 0 ? [] : bytes[(start + 1)..];
    }

    private ReadOnlySpan<byte> ReadMark(ReadOnlySpan<byte> bytes, LogChannel log)
    {
        var common = bytes.CommonPrefixLength(_mark.AsSpan(_matched));
        _matched += common;
        if (common < bytes.Length)
        {
            Flush(log);
        }

        return bytes[common..];
    }

    private ReadOnlySpan<byte> ReadCode(ReadOnlySpan<byte> bytes)
    {
        if (char.IsAsciiDigit((char)bytes[0]))
        {
            _code = (_code * 10) + (bytes[0] - '0');
        }
        else
        {
            IsNetworkClean = bytes[0] == CleanNetworkFlag[0];
            IsOutOfMemory = bytes[0] == OutOfMemoryFlag[0];
            ExitCode = _code;
        }

        return bytes[1..];
    }
}
