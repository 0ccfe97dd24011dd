using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Secrets.Levels;

/// <summary>
/// The owner of a secret, a variable or a registry's credentials: the server, a group or a repository.
/// </summary>
/// <param name="Level">The kind of owner.</param>
/// <param name="Id">The group's or the repository's id.</param>
/// <param name="Path">The group's or the repository's path; empty for the server.</param>
/// <param name="ParentId">The id of the group that contains the owner.</param>
internal sealed partial record Scope(SecretLevel Level, long Id, string Path, long? ParentId)
{
    public static Scope Global { get; } = new(SecretLevel.Global, 0, "", null);

    public long? OrgId => Level == SecretLevel.Org ? Id : null;

    public long? GroupId => Level is SecretLevel.Org or SecretLevel.Group ? Id : null;

    public long? RepositoryId => Level == SecretLevel.Repo ? Id : null;

    /// <summary>The value of <c>scope_key</c>, which does not change when the owner is renamed or moved.</summary>
    public string Key => Level switch
    {
        SecretLevel.Global => "global",
        SecretLevel.Repo => $"repo/{Id}",
        _ => $"group/{Id}",
    };

    /// <summary>The scope's name in messages and the audit log.</summary>
    public string Title => Level == SecretLevel.Global ? "the whole server" : Path;

    public static Scope Of(Group group) =>
        new(group.ParentId is null ? SecretLevel.Org : SecretLevel.Group, group.Id, group.Path, group.ParentId);

    public static Scope Of(Repository repository) =>
        new(SecretLevel.Repo, repository.Id, repository.FullName, repository.GroupId);

    /// <summary>Returns this scope and its ancestors, nearest first.</summary>
    public async Task<List<Scope>> ChainAsync(DbConnection db)
    {
        if (Level == SecretLevel.Global)
        {
            return [this];
        }

        var groups = ParentId is { } parent ? await db.GroupChainAsync(parent) : [];
        return [this, .. groups.Select(Of), Global];
    }

    /// <summary>Returns the scopes to list: this scope and, with <c>?inherited=true</c>, its ancestors.</summary>
    public async Task<List<Scope>> ListedAsync(DbConnection db, bool? inherited) =>
        inherited == true ? await ChainAsync(db) : [this];
}
