using System.Security.Cryptography;
using System.Text;

namespace Mynah.Runner.Logs;

/// <summary>
/// Random bytes that a step's script prints before it echoes a command, so that ordinary output is never mistaken for a
/// command. The mark is removed from the log.
/// </summary>
internal sealed class CommandMark
{
    private readonly string _token = RandomNumberGenerator.GetHexString(16, lowercase: true);

    public CommandMark() => Bytes = Encoding.ASCII.GetBytes(Text);

    /// <summary>The mark. Its first character appears only once.</summary>
    public string Text => '\u0002' + _token;

    /// <summary>The mark escaped for <c>printf</c>, so that printing the script does not print the mark.</summary>
    public string Format => @"\002" + _token;

    public byte[] Bytes { get; }
}
