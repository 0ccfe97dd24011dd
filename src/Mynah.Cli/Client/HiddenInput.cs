using System.CommandLine;
using System.Text;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;

namespace Mynah.Cli.Client;

/// <summary>Reads a value that must stay out of the process list and the shell's history.</summary>
internal static class HiddenInput
{
    private const int MaxBytes = 1 << 20;
    private const byte ControlC = 3;
    private const byte ControlD = 4;
    private const byte Delete = 127;

    private static readonly UTF8Encoding Strict = new(false, throwOnInvalidBytes: true);

    /// <summary>Returns the option's value. <c>@FILE</c> reads a file, and <c>-</c> reads stdin.</summary>
    public static async Task<string?> OfAsync(Call call, Option<string> option, string prompt) => call[option] switch
    {
        "-" => await ReadAsync(prompt, call.Cancel),
        ['@', .. var path] => InputFile.Read(path, MaxBytes).IsGood(out var bytes, out var problem)
            ? Decode(bytes)

            // The error omits the file name, which may be a secret value that starts with "@".
            : throw new InputException($"{option.Name}: cannot read the file named after \"@\": {problem.Message}"),
        var text => text,
    };

    /// <summary>
    /// Reads a line from the terminal without echo, or all of a pipe minus the newline that <c>echo</c> adds.
    /// </summary>
    public static async Task<string> ReadAsync(string prompt, CancellationToken cancel)
    {
        if (UserTerminal.IsInteractive)
        {
            return await AskAsync(prompt, cancel);
        }

        var text = Decode(await ReadAllAsync(cancel));
        return text.IndexOf('\n') == text.Length - 1 ? text.TrimEnd('\r', '\n') : text;
    }

    public static async Task<byte[]> ReadAllAsync(CancellationToken cancel)
    {
        using var all = new MemoryStream();
        var buffer = new byte[64 * 1024];
        while (await new UserTerminal().ReadAsync(buffer, cancel) is > 0 and var count)
        {
            all.Write(buffer, 0, count);
            if (all.Length > MaxBytes)
            {
                throw new InputException($"stdin holds more than the limit of {MaxBytes / 1024} KiB");
            }
        }

        return all.ToArray();
    }

    private static async Task<string> AskAsync(string prompt, CancellationToken cancel)
    {
        var terminal = new UserTerminal();
        var typed = new List<byte>();
        try
        {
            using var unseen = terminal.PassKeysThrough();
            Messages.Ask($"{prompt}: ");
            var buffer = new byte[64 * 1024];
            for (var isOpen = true; isOpen;)
            {
                var count = await terminal.ReadAsync(buffer, cancel);
                isOpen = count > 0 && Type(buffer.AsSpan(0, count), typed);
            }
        }
        finally
        {
            Messages.WriteStderr("\n");
        }

        return Decode([.. typed]);
    }

    /// <summary>Applies key presses to the typed line. Returns false once the line has ended.</summary>
    private static bool Type(ReadOnlySpan<byte> keys, List<byte> typed)
    {
        for (var index = 0; index < keys.Length; index++)
        {
            switch (keys[index])
            {
                case ControlC:
                    throw new OperationCanceledException();
                case (byte)'\r' or (byte)'\n' or ControlD:
                    return keys[(index + 1)..].Trim("\r\n"u8).IsEmpty
                        ? false
                        : throw new InputException("a value of several lines must come from a file or a pipe");
                case Delete or (byte)'\b':
                    var last = Math.Max(typed.FindLastIndex(part => part is < 0x80 or > 0xbf), 0);
                    typed.RemoveRange(last, typed.Count - last);
                    break;
                default:
                    typed.Add(keys[index]);
                    break;
            }
        }

        return true;
    }

    private static string Decode(byte[] bytes)
    {
        try
        {
            return Strict.GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            throw new InputException("the value is not UTF-8 text; encode it first, for instance with base64");
        }
    }
}
