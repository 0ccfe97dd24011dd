using System.Text;

namespace Mynah.Runner.Outputs;

/// <summary>
/// The file in which a step leaves values for later ones: lines of <c>NAME=value</c>, or <c>NAME&lt;&lt;END</c>, the
/// value's lines, and <c>END</c>.
/// </summary>
internal static class OutputFile
{
    // Linux limits one variable to 128 KiB.
    public const int MaxBytes = 64 * 1024;

    public static Dictionary<string, string> Parse(byte[] content)
    {
        var outputs = new Dictionary<string, string>(StringComparer.Ordinal);
        var lines = Encoding.UTF8.GetString(content).TrimStart('\uFEFF').Replace("\r\n", "\n").Split('\n');
        for (var index = 0; index < lines.Length; index++)
        {
            var line = lines[index];
            var name = string.Concat(line.TakeWhile(IsNameCharacter));
            var rest = line[name.Length..];
            if (name.Length > 0 && rest.StartsWith('='))
            {
                outputs[name] = rest[1..];
            }
            else if (name.Length > 0 && rest is ['<', '<', _, ..])
            {
                var end = Array.IndexOf(lines, rest[2..], index + 1);
                outputs[name] = end >= 0
                    ? string.Join('\n', lines[(index + 1)..end])
                    : throw Refuse(index, $"the value of {name} has no closing line");
                index = end;
            }
            else if (!string.IsNullOrWhiteSpace(line) && !line.StartsWith('#'))
            {
                throw Refuse(index, "expected NAME=value, or NAME<<END for a value of several lines");
            }
        }

        return outputs;
    }

    private static bool IsNameCharacter(char character) =>
        char.IsAsciiLetterOrDigit(character) || character is '_' or '-' or '.';

    private static StepException Refuse(int index, string why) =>
        new(Fault.Step, $"line {index + 1} of the output file: {why}");
}
