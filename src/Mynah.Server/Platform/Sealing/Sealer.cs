using System.Security.Cryptography;

namespace Mynah.Server.Platform.Sealing;

/// <summary>
/// Encrypts what is secret before it is stored. Store the result in a column whose name starts with <c>sealed_</c>:
/// that is how a change of key finds it.
/// </summary>
internal sealed class Sealer
{
    private volatile IReadOnlyList<SealingKey>? _keys;

    /// <summary>The first seals, and all of them open.</summary>
    public IReadOnlyList<SealingKey> Keys
    {
        get => _keys ?? throw new InvalidOperationException("the encryption key has not been loaded yet");
        set => _keys = value;
    }

    /// <param name="text">What to seal.</param>
    /// <param name="purpose">
    /// It opens only for the same, so a sealed value cannot be moved to another use. It is stored in the clear.
    /// </param>
    public byte[] Seal(string text, string purpose) => SealedBox.Seal(Keys[0], text, purpose);

    /// <exception cref="CryptographicException">It is damaged, or was sealed for another purpose.</exception>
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
