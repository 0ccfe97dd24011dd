using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Secrets.Levels;

/// <summary>What owns a secret, a variable or a registry's credentials: the server, a group or a repository.</summary>
/// <param name="Level">Which kind of owner it is.</param>
/// <param name="Id">The group's or the repository's.</param>
/// <param name="Path">The group's or the repository's path; empty for the server.</param>
/// <param name="ParentId">The group that it lies in.</param>
internal sealed partial record Scope(SecretLevel Level, long Id, string Path, long? ParentId)
{
    public static Scope Global { get; } = new(SecretLevel.Global, 0, "", null);

    public long? OrgId => Level == SecretLevel.Org ? Id : null;

    public long? GroupId => Level is SecretLevel.Org or SecretLevel.Group ? Id : null;

    public long? RepositoryId => Level == SecretLevel.Repo ? Id : null;

    /// <summary>The column <c>scope_key</c>. It stays when the owner is renamed or moved.</summary>
    public string Key => Level switch
    {
        SecretLevel.Global => "global",
        SecretLevel.Repo => $"repo/{Id}",
        _ => $"group/{Id}",
    };

    /// <summary>For messages and the audit log.</summary>
    public string Title => Level == SecretLevel.Global ? "the whole server" : Path;

    public static Scope Of(Group group) =>
        new(group.ParentId is null ? SecretLevel.Org : SecretLevel.Group, group.Id, group.Path, group.ParentId);

    public static Scope Of(Repository repository) =>
        new(SecretLevel.Repo, repository.Id, repository.FullName, repository.GroupId);

    /// <summary>Itself and all above it, the nearest first.</summary>
    public async Task<List<Scope>> ChainAsync(DbConnection db)
    {
        if (Level == SecretLevel.Global)
        {
            return [this];
        }

        var groups = ParentId is { } parent ? await db.GroupChainAsync(parent) : [];
        return [this, .. groups.Select(Of), Global];
    }

    /// <summary>What a list shows: its own, and with <c>?inherited=true</c> those from above too.</summary>
    public async Task<List<Scope>> ListedAsync(DbConnection db, bool? inherited) =>
        inherited == true ? await ChainAsync(db) : [this];
}
