using System.Security.Cryptography;
using System.Text;

namespace Mynah.Runner.Logs;

/// <summary>
/// Random bytes that a step's script prints before it shows a command, so that no output is taken for one. They never
/// reach the log.
/// </summary>
internal sealed class CommandMark
{
    private readonly string _token = RandomNumberGenerator.GetHexString(16, lowercase: true);

    public CommandMark() => Bytes = Encoding.ASCII.GetBytes(Text);

    /// <summary>Its first character occurs in it only once.</summary>
    public string Text => '\u0002' + _token;

    /// <summary>The mark as a format of <c>printf</c>. Printing the script itself then prints no mark.</summary>
    public string Format => @"\002" + _token;

    public byte[] Bytes { get; }
}
