using Mynah.Pipelines.Images;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Registries;
using Mynah.Server.Secrets.Stored;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports and seals the secrets and the registries' credentials.</summary>
internal sealed class SecretImport(
    ImportContext import,
    OrganisationImport organisations,
    RepositoryImport repositories,
    Sealer sealer)
{
    private const string Differs = "one of that name is here with other content, and stays";

    public async Task RunAsync()
    {
        var scopes = await ImportAsync("secrets", "secret", "name", ImportSecretAsync);
        scopes.UnionWith(await ImportAsync("registries", "registry", "address", ImportRegistryAsync));
        foreach (var scope in scopes.Where(scope => scope.GroupId is not null))
        {
            if (repositories.All.Values.Any(one => one.Owner.StartsWith(scope.Path + "/", StringComparison.Ordinal)))
            {
                import.Remark($"organisation {scope.Path}", "its secrets and registries reach its subgroups too");
            }
        }
    }

    private async Task<HashSet<Scope>> ImportAsync(
        string table,
        string kind,
        string nameColumn,
        Func<SourceRow, Scope, string, Task> add)
    {
        var scopes = new HashSet<Scope>();
        foreach (var row in await import.Source.AllAsync(table))
        {
            var title = $"{kind} {row.Text(nameColumn)}";
            if (ScopeOf(row) is { } scope)
            {
                scopes.Add(scope);
                await add(row, scope, $"{title} of {scope.Title}");
            }
            else
            {
                import.LeaveOut(title, "its repository or organisation is left out");
            }
        }

        return scopes;
    }

    private Scope? ScopeOf(SourceRow row) => (row.Number("repo_id"), row.Number("org_id")) switch
    {
        (0, 0) => Scope.Global,
        (0, var org) => organisations.Of(org) is { } group ? Scope.Of(group) : null,
        var (id, _) => repositories.All.GetValueOrDefault(id) is { } repository ? Scope.Of(repository) : null,
    };

    private async Task ImportSecretAsync(SourceRow row, Scope scope, string title)
    {
        var (transaction, name) = (import.Transaction, row.Text("name"));
        if (await transaction.Db.FindSecretAsync(scope, name) is { } known)
        {
            var value = known.IsInVault ? null : known.Open(sealer).GetValueOrDefault(StoredSecret.OnlyKey);
            Compare(Imported.Secrets, title, value == row.Text("value"));
            return;
        }

        await import.AddAsync(Imported.Secrets, title, $"{scope.Key} {StoredSecret.KeyOf(name)}", async () =>
        {
            var input = new SecretInput
            {
                Name = SecretEditor.CheckName(name, "name"),
                Value = row.Text("value"),

                // In Woodpecker, an empty list of events means all events.
                Events = row.Text("events").Trim() is "" or "null" or "[]" ? [.. EventKinds.Names] : row.List("events"),
                Images = row.List("images"),
                Note = row.Text("note"),
            };
            var blank = new StoredSecret { ScopeKey = scope.Key };
            var secret = await new SecretEditor(sealer).ApplyAsync(transaction.Db, scope, blank, input);
            var id = await SecretQueries.AddSecretAsync(transaction, scope, name);
            await SecretQueries.UpdateSecretAsync(transaction, secret with { Id = id });
            return secret;
        });
    }

    private async Task ImportRegistryAsync(SourceRow row, Scope scope, string title)
    {
        var host = ImageName.RegistryHost(row.Text("address"));
        var (username, password) = (row.Text("username"), row.Text("password"));
        var all = await import.Transaction.Db.RegistriesAsync([scope]);
        if (all.Find(registry => registry.Row.Address == host)?.Row is { } known)
        {
            Compare(Imported.Registries, title, known.Username == username && known.Open(sealer) == password);
            return;
        }

        var input = new RegistryInput { Address = row.Text("address"), Username = username, Password = password };
        await import.AddAsync(
            Imported.Registries,
            title,
            $"{scope.Key} {host}",
            () => RegistryRoutes.AddAsync(import.Transaction, scope, input, sealer));
    }

    private void Compare(Imported kind, string title, bool isSame)
    {
        if (isSame)
        {
            import.Report.Kept[kind]++;
        }
        else
        {
            import.LeaveOut(title, Differs);
        }
    }
}
