using System.CommandLine;
using Mynah.Cli.Client;

namespace Mynah.Cli.Commands;

/// <summary>Woodpecker's names for the commands that manage global things.</summary>
internal static class AdminCommands
{
    public static void Build(Command admin)
    {
        SecretCommands.Build(admin.Group("secret", "Manage global secrets"), Level.Global);
        RegistryCommands.Build(admin.Group("registry", "Manage global registries"), Level.Global);
        UserCommands.Build(admin.Group("user", "Manage users"));
        OrgCommands.Build(admin.Group("org", "Manage organisations"));
    }
}
