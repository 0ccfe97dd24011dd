using Mynah.Server.Forges.Gitea;

namespace Mynah.Server.Forges.Forgejo;

/// <summary>Forgejo is a fork of Gitea. For this server, only its header names and webhook type differ.</summary>
internal sealed class ForgejoForge : GiteaForge
{
    public override string Name => "Forgejo";
}
