using Mynah.Server.Forges.Gitea;

namespace Mynah.Server.Forges.Forgejo;

/// <summary>
/// Forgejo grew out of Gitea. In all that is used here, only its headers and its type of hook differ.
/// </summary>
internal sealed class ForgejoForge : GiteaForge
{
    public override string Name => "Forgejo";
}
