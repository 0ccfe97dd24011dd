using System.Security.Cryptography;

namespace Mynah.Server.Platform.Sealing;

/// <summary>An AES-256 key. <c>ToString</c> returns only its id.</summary>
internal sealed class SealingKey(byte[] bytes)
{
    public const int Length = 32;
    public const int IdLength = 8;

    public byte[] Bytes => bytes;

    /// <summary>A hexadecimal id that is derived from the key, and reveals nothing about the key.</summary>
    public string Id { get; } = Convert.ToHexStringLower(HMACSHA256.HashData(bytes, "mynah key id"u8)[..IdLength]);

    public static SealingKey Generate() => new(RandomNumberGenerator.GetBytes(Length));

    public override string ToString() => Id;
}
