namespace Mynah.Server.Secrets.Vaults;

/// <summary>
/// The message completes "the vault NAME …". Whoever can see a pipeline reads it, so it holds neither the vault's
/// address nor any word of its answer.
/// </summary>
internal sealed class VaultException(string message, Exception? cause = null) : Exception(message, cause);
