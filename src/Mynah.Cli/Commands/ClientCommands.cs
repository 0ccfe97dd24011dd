using System.CommandLine;
using Mynah.Cli.Client;

namespace Mynah.Cli.Commands;

/// <summary>Registers the commands that call a server. Only the command that was typed is built in full.</summary>
internal static class ClientCommands
{
    private static readonly string[] Leading = ["--server", "-s", "--gateway-url", "-u", "--token", "-t"];

    private static readonly string[] Groups =
    [
        "login: Sign in to a server",
        "logout: Forget a server's token",
        "repo: Manage repositories",
        "pipeline: List, start and manage pipelines on a server",
        "logs: Show the logs of a pipeline on a server",
        "artifact: List and download a pipeline's artifacts",
        "secret: Manage secrets",
        "variable: Manage the variables that Agola configs read",
        "registry: Manage the credentials of image registries",
        "vault: Manage Vault and OpenBao integrations, and their grants",
        "key: Show and rotate the server's encryption key and identity keys",
        "cron: Manage a repository's cron jobs",
        "user: Manage users, their tokens and sign-in links",
        "org: Manage organisations and their members",
        "queue: Show, pause and resume the queue",
        "audit: Show who changed what",
        "admin: Woodpecker's names for the commands on global things",
        "directrun: Start and list direct runs, with Agola's flags",
        "project: Manage repositories, with Agola's flags and files",
        "projectgroup: Manage groups, with Agola's flags and files",
    ];

    /// <summary>Returns the arguments to parse.</summary>
    public static string[] AddTo(Command root, string[] words)
    {
        words = WithCommandFirst(words);
        foreach (var noun in Groups)
        {
            var colon = noun.IndexOf(':');
            root.Subcommands.Add(new Command(noun[..colon], noun[(colon + 2)..]));
        }

        root.Subcommands.Add(new Command(CredentialHelper.CommandName) { Hidden = true });

        // If a folder named "create" or "list" exists, the word is a PATH for "mynah run".
        if (words is ["run", "create" or "list", ..] && !Path.Exists(words[1]))
        {
            root.Subcommands.Remove(Find(root, "run")!);
            AgolaRunCommands.Build(root.Group("run", "Start and list pipelines, with Agola's flags"));
        }
        else if (words is [not ("run" or "plan" or "lint") and var name, ..] && Find(root, name) is { } command)
        {
            BuilderOf(name)?.Invoke(command);
        }

        return words;
    }

    private static Action<Command>? BuilderOf(string name) => name switch
    {
        "login" => LoginCommands.BuildLogin,
        "logout" => LoginCommands.BuildLogout,
        CredentialHelper.CommandName => CredentialHelper.Build,
        "repo" => RepositoryCommands.Build,
        "pipeline" => PipelineCommands.Build,
        "logs" => LogCommands.Build,
        "artifact" => ArtifactCommands.Build,
        "secret" => command => SecretCommands.Build(command, Level.Any),
        "variable" => command => VariableCommands.Build(command, Level.Any),
        "registry" => command => RegistryCommands.Build(command, Level.Any),
        "vault" => VaultCommands.Build,
        "key" => KeyCommands.Build,
        "cron" => CronCommands.Build,
        "user" => UserCommands.Build,
        "org" => OrgCommands.Build,
        "agent" => AgentCommands.Build,
        "queue" => QueueCommands.Build,
        "audit" => AuditCommand.Build,
        "admin" => AdminCommands.Build,
        "directrun" => DirectRunCommands.Build,
        "project" => ProjectCommands.BuildProject,
        "projectgroup" => ProjectCommands.BuildGroup,
        _ => null,
    };

    private static Command? Find(Command root, string name) =>
        root.Subcommands.FirstOrDefault(command => command.Name == name);

    /// <summary>
    /// Moves leading server and token options, as Agola and Woodpecker accept them, to after the command.
    /// </summary>
    private static string[] WithCommandFirst(string[] words)
    {
        var start = 0;
        while (start < words.Length && Array.IndexOf(Leading, words[start].Split('=')[0]) >= 0)
        {
            start += words[start].Contains('=') ? 1 : 2;
        }

        if (start == 0 || start >= words.Length)
        {
            return words;
        }

        var end = Array.IndexOf(words, "--", start) is >= 0 and var dashes ? dashes : words.Length;
        return [.. words[start..end], .. words[..start], .. words[end..]];
    }
}
