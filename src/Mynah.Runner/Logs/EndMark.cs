using System.Security.Cryptography;
using System.Text;

namespace Mynah.Runner.Logs;

/// <summary>
/// Finds the end of a step in its own output: the shell around the step prints a random mark and the exit code after
/// the last byte. That is known long before an engine reports that the container has stopped.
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

    /// <summary>Whether the shell found that the step had left nothing behind.</summary>
    public bool IsNetworkClean { get; private set; }

    /// <summary>Whether the step failed after the kernel had killed one of its processes for lack of memory.</summary>
    public bool IsOutOfMemory { get; private set; }

    /// <summary>The shell command that prints the mark and the value of a variable.</summary>
    public string Command(string variable) => $"printf '\\001%s%d\\n' {_token} \"${variable}\"";

    /// <summary>The same, followed by a second variable that is empty or holds one of the flags.</summary>
    public string Command(string variable, string flag) =>
        $"printf '\\001%s%d%s\\n' {_token} \"${variable}\" \"${flag}\"";

    /// <summary>Passes on what stands before the mark.</summary>
    public void Filter(ReadOnlySpan<byte> bytes, LogChannel log)
    {
        while (!bytes.IsEmpty && ExitCode is null)
        {
            bytes = _matched == _mark.Length ? ReadCode(bytes)
                : _matched > 0 ? ReadMark(bytes, log)
                : ReadLog(bytes, log);
        }
    }

    /// <summary>
    /// For a stream that ended without the mark: what looked like its beginning was output after all.
    /// </summary>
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
            // The mark's first byte occurs in it only once, so only the last such byte can begin a split mark.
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
