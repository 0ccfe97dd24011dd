namespace Mynah.Server.Secrets.Vaults;

/// <summary>
/// The message completes "the vault NAME …". Anyone who can see the pipeline sees the message, so it must not contain
/// the vault's address or any part of the response.
/// </summary>
internal sealed class VaultException(string message, Exception? cause = null) : Exception(message, cause);
