using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Mynah.Server.Platform.Sealing;

/// <summary>
/// A value encrypted with AES-256-GCM. The layout is: format number, key id, length-prefixed purpose, nonce, tag,
/// ciphertext. The header before the nonce is authenticated, and says enough to re-encrypt the value.
/// </summary>
internal sealed class SealedBox
{
    private const byte Format = 1;
    private const int LengthStart = 1 + SealingKey.IdLength;
    private const int PurposeStart = LengthStart + sizeof(ushort);
    private const int NonceLength = 12;
    private const int TagLength = 16;

    private readonly byte[] _bytes;
    private readonly int _headerLength;

    private SealedBox(byte[] bytes, int headerLength) => (_bytes, _headerLength) = (bytes, headerLength);

    public string KeyId => Convert.ToHexStringLower(_bytes, 1, SealingKey.IdLength);

    public string Purpose => Encoding.UTF8.GetString(_bytes, PurposeStart, _headerLength - PurposeStart);

    private Span<byte> Header => _bytes.AsSpan(0, _headerLength);

    private Span<byte> Nonce => _bytes.AsSpan(_headerLength, NonceLength);

    private Span<byte> Tag => _bytes.AsSpan(_headerLength + NonceLength, TagLength);

    private Span<byte> CipherText => _bytes.AsSpan(_headerLength + NonceLength + TagLength);

    /// <summary>Returns null if the bytes are not in this format.</summary>
    public static SealedBox? Parse(byte[] bytes)
    {
        if (bytes.Length < PurposeStart || bytes[0] != Format)
        {
            return null;
        }

        var headerLength = PurposeStart + BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(LengthStart));
        return bytes.Length >= headerLength + NonceLength + TagLength ? new SealedBox(bytes, headerLength) : null;
    }

    public static byte[] Seal(SealingKey key, string text, string purpose)
    {
        var plain = Encoding.UTF8.GetBytes(text);
        var label = Encoding.UTF8.GetBytes(purpose);
        var headerLength = PurposeStart + label.Length;
        var box = new SealedBox(new byte[headerLength + NonceLength + TagLength + plain.Length], headerLength);
        box.Header[0] = Format;
        Convert.FromHexString(key.Id).CopyTo(box.Header[1..]);
        BinaryPrimitives.WriteUInt16BigEndian(box.Header[LengthStart..], checked((ushort)label.Length));
        label.CopyTo(box.Header[PurposeStart..]);
        RandomNumberGenerator.Fill(box.Nonce);

        using var cipher = new AesGcm(key.Bytes, TagLength);
        cipher.Encrypt(box.Nonce, plain, box.CipherText, box.Tag, box.Header);
        return box._bytes;
    }

    /// <exception cref="CryptographicException">The value was modified, or the key is wrong.</exception>
    public string Open(SealingKey key)
    {
        var plain = new byte[CipherText.Length];
        using var cipher = new AesGcm(key.Bytes, TagLength);
        cipher.Decrypt(Nonce, CipherText, Tag, plain, Header);
        return Encoding.UTF8.GetString(plain);
    }
}
