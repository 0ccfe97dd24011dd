using System.Security.Cryptography;

namespace Mynah.Server.Platform.Sealing;

/// <summary>
/// Encrypts secrets for storage. Store the result in a column whose name starts with <c>sealed_</c>, so that key
/// rotation finds it.
/// </summary>
internal sealed class Sealer
{
    private volatile IReadOnlyList<SealingKey>? _keys;

    /// <summary>The encryption keys. The first key encrypts, and any of them can decrypt.</summary>
    public IReadOnlyList<SealingKey> Keys
    {
        get => _keys ?? throw new InvalidOperationException("the encryption key has not been loaded yet");
        set => _keys = value;
    }

    /// <param name="text">The text to encrypt.</param>
    /// <param name="purpose">
    /// Must match on decryption, so a value cannot be reused elsewhere. Stored unencrypted.
    /// </param>
    public byte[] Seal(string text, string purpose) => SealedBox.Seal(Keys[0], text, purpose);

    /// <exception cref="CryptographicException">The value is damaged, or was encrypted for another purpose.</exception>
    public string Open(byte[] box, string purpose)
    {
        if (SealedBox.Parse(box) is not { } parsed || parsed.Purpose != purpose)
        {
            throw new CryptographicException($"the stored value was not sealed for \"{purpose}\"");
        }

        var key = Keys.FirstOrDefault(key => key.Id == parsed.KeyId)
            ?? throw new CryptographicException($"\"{purpose}\" was sealed with the unknown key {parsed.KeyId}");
        return parsed.Open(key);
    }
}
