using System.Security.Cryptography;
using System.Text;

namespace Mynah.Jsonnet.Library;

/// <summary>The functions between text and bytes: UTF-8, Base64 and hashes.</summary>
internal static class EncodingFunctions
{
    // Setting up a hash goes through the system's cryptography library.
    private const int StepsPerHash = 60;

    public static Builtin[] All =>
    [
        new("encodeUTF8", "str", call => ArrayValue.FromBytes(call.Meter, ToUtf8(call))),
        new("decodeUTF8", "arr", call => StringValue.Copy(call.Meter, Encoding.UTF8.GetString(ReadBytes(call)))),
        new("base64", "input", Base64),
        new("base64Decode", "str", call => StringValue.Copy(call.Meter, Encoding.Latin1.GetString(FromBase64(call)))),
        new("base64DecodeBytes", "str", call => ArrayValue.FromBytes(call.Meter, FromBase64(call))),
        new("md5", "s", call => Hash(call, HashAlgorithmName.MD5)),
        new("sha1", "s", call => Hash(call, HashAlgorithmName.SHA1)),
        new("sha256", "s", call => Hash(call, HashAlgorithmName.SHA256)),
        new("sha512", "s", call => Hash(call, HashAlgorithmName.SHA512)),
        new("sha3", "s", call => SHA3_512.IsSupported
            ? Hash(call, HashAlgorithmName.SHA3_512)
            : throw new JsonnetException("std.sha3 needs SHA-3, which this system's cryptography library lacks")),
    ];

    private static byte[] ToUtf8(Arguments call)
    {
        var text = call.Text(0);
        call.Meter.Allocate(Encoding.UTF8.GetByteCount(text));
        return Encoding.UTF8.GetBytes(text);
    }

    private static byte[] ReadBytes(Arguments call)
    {
        var items = call.Items(0);
        call.Meter.Allocate(items.Length, 1 + Bytes.Character);
        return Array.ConvertAll(items, item =>
            item.Force(call.Meter) is NumberValue { Number: >= 0 and <= 255 and var number } && double.IsInteger(number)
                ? (byte)number
                : throw call.Invalid(0, "must hold only whole numbers from 0 to 255"));
    }

    private static StringValue Base64(Arguments call)
    {
        var bytes = call[0] is StringValue ? ToLatin1(call) : ReadBytes(call);
        call.Meter.Allocate((2 * Bytes.Header) + (4L * bytes.Length));
        return new StringValue(Convert.ToBase64String(bytes));
    }

    private static byte[] ToLatin1(Arguments call) =>
        call.Text(0).AsSpan().ContainsAnyExceptInRange('\0', '\xFF')
            ? throw call.Invalid(0, "has a character above 255; pass it through std.encodeUTF8 first")
            : Encoding.Latin1.GetBytes(call.Text(0));

    private static ReadOnlySpan<byte> FromBase64(Arguments call)
    {
        var text = call.Text(0);
        call.Meter.Allocate(text.Length, 1 + Bytes.Character);
        var bytes = new byte[text.Length];
        return Convert.TryFromBase64String(text, bytes, out var count)
            ? bytes.AsSpan(0, count)
            : throw call.Invalid(0, "is not valid Base64");
    }

    private static StringValue Hash(Arguments call, HashAlgorithmName algorithm)
    {
        var bytes = ToUtf8(call);
        call.Meter.Spend(StepsPerHash + (bytes.Length / 8));
        var hash = CryptographicOperations.HashData(algorithm, bytes);
        return StringValue.Copy(call.Meter, Convert.ToHexStringLower(hash));
    }
}
