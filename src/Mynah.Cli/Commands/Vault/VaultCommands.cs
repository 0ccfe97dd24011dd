using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Manages Vault and OpenBao integrations.</summary>
internal static class VaultCommands
{
    private const string Many = "/api/integrations";
    private const string Hidden = "TEXT|@FILE|-";

    private static readonly Option<string> NewName = Options.Text("--new-name", "NAME", "Rename it");
    private static readonly Option<string> Address = Options.Text("--address", "URL", "The vault's address");
    private static readonly Option<string> Namespace = Options.Text("--namespace", "NAME", "The vault's namespace");
    private static readonly Option<string> Mount = Options.Text("--mount", "PATH", "The KV mount. Default: secret");
    private static readonly Option<string> Token = Options.Text("--vault-token", Hidden, "A token to sign in with");
    private static readonly Option<string> RoleId = Options.Text("--role-id", Hidden, "An AppRole's role id");
    private static readonly Option<string> SecretId = Options.Text("--secret-id", Hidden, "An AppRole's secret id");

    private static readonly Option<string> AuthMount =
        Options.Text("--auth-mount", "PATH", "The AppRole mount. Default: approle");

    private static readonly Option<string> Certificate =
        Options.Text("--ca-certificate", Hidden, "In PEM, trusted in place of the system's authorities");

    private static readonly Layout<IntegrationInfo> Layout = new()
    {
        { "Id", vault => vault.Id },
        { "Name", vault => vault.Name },
        { "Address", vault => vault.Address },
        { "Mount", vault => vault.Mount },
        { "Auth", vault => vault.Auth },
        { "Grants", vault => vault.Grants.Count },
        { "Namespace", vault => vault.Namespace, true },
    };

    public static Operand Name { get; } = new("NAME", "The integration's name");

    public static void Build(Command vault)
    {
        Symbol[] settings = [Name, Address, Namespace, Mount, Token, RoleId, SecretId, AuthMount, Certificate];
        vault.Verb("list ls", "List the integrations", [], call =>
            call.PrintAsync(call.ListAsync<IntegrationInfo>(Many), Layout));
        vault.Verb("show", "Show an integration, without its credentials", [Name], call =>
            call.PrintAsync(call.GetAsync<IntegrationInfo>(RouteOf(call)), Layout));
        vault.Verb("add create", "Add an integration, with a token or an AppRole", settings, async call =>
        {
            var body = await ReadAsync(call, call.Require(Name), call.Require(Address));
            await call.PrintAsync(call.PostAsync<IntegrationInfo>(Many, body), Layout);
        });
        vault.Verb("update", "Update an integration", [.. settings, NewName], async call =>
        {
            var body = await ReadAsync(call, call[NewName], call[Address]);
            await call.PrintAsync(call.PatchAsync<IntegrationInfo>(RouteOf(call), body), Layout);
        });
        vault.Verb("remove rm delete", "Remove an integration", [Name], call =>
            call.DeleteAsync(RouteOf(call), $"the integration {call.Require(Name)}"));
        VaultGrantCommands.Build(vault.Group("grant", "Manage the paths that pipelines may read"));
    }

    public static string RouteOf(Call call) => $"{Many}/{Routes.Segment(call.Require(Name))}";

    private static async Task<HttpContent> ReadAsync(Call call, string? name, string? address) =>
        ApiClient.Json(new IntegrationInput
        {
            Name = name,
            Address = address,
            Namespace = call[Namespace],
            Mount = call[Mount],
            AuthMount = call[AuthMount],
            Token = await HiddenInput.OfAsync(call, Token, "Token"),
            RoleId = await HiddenInput.OfAsync(call, RoleId, "Role id"),
            SecretId = await HiddenInput.OfAsync(call, SecretId, "Secret id"),
            CaCertificate = await HiddenInput.OfAsync(call, Certificate, "CA certificate"),
        });
}
