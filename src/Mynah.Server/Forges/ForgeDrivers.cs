using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges.Forgejo;
using Mynah.Server.Forges.Gitea;
using Mynah.Server.Forges.GitHub;
using Mynah.Server.Forges.GitLab;

namespace Mynah.Server.Forges;

internal static class ForgeDrivers
{
    extension(Forge forge)
    {
        public IForge Driver => forge.Type switch
        {
            ForgeType.Github => new GitHubForge(),
            ForgeType.Gitea => new GiteaForge(),
            ForgeType.Forgejo => new ForgejoForge(),
            _ => new GitLabForge(),
        };
    }
}
