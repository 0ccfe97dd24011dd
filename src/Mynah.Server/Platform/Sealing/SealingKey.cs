using System.Security.Cryptography;

namespace Mynah.Server.Platform.Sealing;

/// <summary>A key for AES-256. It prints as its id.</summary>
internal sealed class SealingKey(byte[] bytes)
{
    public const int Length = 32;
    public const int IdLength = 8;

    public byte[] Bytes => bytes;

    /// <summary>In hexadecimal. It follows from the key, and tells nothing about it.</summary>
    public string Id { get; } = Convert.ToHexStringLower(HMACSHA256.HashData(bytes, "mynah key id"u8)[..IdLength]);

    public static SealingKey Generate() => new(RandomNumberGenerator.GetBytes(Length));

    public override string ToString() => Id;
}
