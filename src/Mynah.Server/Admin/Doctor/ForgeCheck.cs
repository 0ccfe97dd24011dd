using System.Security.Cryptography;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Admin.Doctor;

/// <summary>
/// Sends each forge an invalid sign-in code. The error shows whether the forge is reachable, is of the expected type,
/// and knows the OAuth application.
/// </summary>
internal sealed class ForgeCheck(ServerOptions options, Database database, IEnumerable<SealingKey> keys)
{
    private static readonly string[] BadClient = ["incorrect_client_credentials", "invalid_client", "client secret"];
    private static readonly string[] BadCode = ["bad_verification_code", "invalid_grant", "unauthorized_client"];

    // A client secret from the options is sealed only in memory, with a temporary key.
    private readonly Sealer _sealer = new() { Keys = [SealingKey.Generate(), .. keys] };
    private readonly Site _site = new(options);

    public async Task RunAsync(List<Forge> stored, Action<Finding> report, CancellationToken cancel)
    {
        var forges = new List<Forge>();
        foreach (var settings in options.Forges.Configured)
        {
            try
            {
                forges.Add(new ForgeStore(database, _sealer, options).Read(settings, new Forge()));
            }
            catch (DomainException refusal)
            {
                report(new Finding($"{settings.Type}".ToLowerInvariant(), refusal.Message, "correct that option"));
            }
        }

        forges.AddRange(stored.Where(forge => !forge.IsFromOptions));
        using var http = new ForgeHttp(options.Clock);
        foreach (var forge in forges.DistinctBy(forge => forge.Url))
        {
            report(await CheckAsync(forge, new OAuth(http, _sealer, _site)).WaitAsync(cancel));
        }

        report((forges.Count, options.PublicUrl) switch
        {
            (0, _) => new Finding("forges", "none is set up"),
            (_, null) => new Finding(
                "address",
                $"forges would send hooks and users to {_site.Url}",
                "set --host to the address at which they reach this server"),
            _ => new Finding("address", $"{_site.Url}; each OAuth application's callback is {_site.Url}/authorize"),
        });
    }

    private async Task<Finding> CheckAsync(Forge forge, OAuth oauth)
    {
        var (subject, prefix) = (forge.TypeName, $"MYNAH_{forge.TypeName.ToUpperInvariant()}");
        var elsewhere = new Finding(subject, $"{forge.Url} takes any sign-in code", $"check {prefix}_URL");
        try
        {
            await oauth.ExchangeAsync(forge, "made-up", RandomNumberGenerator.GetHexString(64));
            return elsewhere;
        }
        catch (CryptographicException)
        {
            return new Finding(subject, $"the client secret for {forge.Url} cannot be opened", "mend the key first");
        }
        catch (ForgeException error)
        {
            return error switch
            {
                { Status: null } => new Finding(
                    subject,
                    error.Message,
                    $"check {prefix}_URL and the network; give a private authority as {prefix}_CA_CERTIFICATE_FILE"),
                _ when BadClient.Any(error.Message.Contains) => new Finding(
                    subject,
                    $"{forge.Url} refuses the OAuth application",
                    $"copy its id into {prefix}_CLIENT, and a new secret into {prefix}_SECRET"),
                _ when error.Message.Contains("redirect_uri_mismatch") => new Finding(
                    subject,
                    $"{forge.Url} expects another callback",
                    $"set the OAuth application's callback to {_site.Url}/authorize"),
                _ when BadCode.Any(error.Message.Contains) =>
                    new Finding(subject, $"{forge.Url} knows the OAuth application"),
                _ => new Finding(
                    subject,
                    error.Message,
                    $"{prefix}_URL must be the forge's own address, and {prefix}_CLIENT an OAuth application's id"),
            };
        }
    }
}
