using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Forges;
using Mynah.Server.Forges.Links;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports the organisations. They are known only by name until the forge reports their ids.</summary>
internal sealed class OrganisationImport(ImportContext import, ForgeImport forges)
{
    private readonly Dictionary<long, Group?> _groups = [];

    /// <summary>Returns null if the organisation was left out.</summary>
    public Group? Of(long theirs) => _groups.GetValueOrDefault(theirs);

    /// <summary>Runs after the users' import, which creates each user's own group.</summary>
    public async Task RunAsync()
    {
        foreach (var row in await import.Source.AllAsync("orgs"))
        {
            _groups[row.Id] = await ImportAsync(row);
        }
    }

    /// <summary>
    /// Returns the owners along a path such as <c>acme/shop</c>, outermost first. Creates missing groups if allowed.
    /// </summary>
    public async Task<(List<ForgeOwner> Owners, Group? Group)> WalkAsync(Forge forge, string path, bool mayMake = true)
    {
        var names = path.Split('/');
        if (names.Length > Group.MaxDepth || names.Contains(""))
        {
            throw Errors.Invalid($"its owner has no name, or more than {Group.MaxDepth} levels");
        }

        var (owners, db, group) = (new List<ForgeOwner>(), import.Transaction.Db, (Group?)null);
        foreach (var name in names)
        {
            var known = await db.FindNamedOwnerAsync(forge, name, group);
            if (known is null && !mayMake)
            {
                return (owners, null);
            }

            owners.Add(known ?? ForgeOwner.KnownByName(name));
            group = await ForgePaths.FollowAsync(import.Transaction, forge, owners[^1], group);
        }

        return (owners, group);
    }

    private async Task<Group?> ImportAsync(SourceRow row)
    {
        var (name, title) = (row.Text("name"), $"organisation {row.Text("name")}");
        try
        {
            var forge = forges.Of(row) ?? throw Errors.Invalid("its forge is left out");
            if ((await WalkAsync(forge, name, mayMake: false)).Group is { } known)
            {
                return known.UserId is null ? import.Keep(Imported.Organisations, known) : known;
            }

            var key = $"{forge.Id} {Names.Key(name)}";
            return await import.AddAsync(
                Imported.Organisations,
                title,
                key,
                async () => (await WalkAsync(forge, name)).Group!);
        }
        catch (DomainException refusal)
        {
            if (!row.Flag("is_user"))
            {
                import.LeaveOut(title, refusal.Message);
            }

            return null;
        }
    }
}
