using System.CommandLine;
using Mynah.Cli.Agola;
using Mynah.Cli.Connecting;
using Mynah.Cli.Managing;

namespace Mynah.Cli.Verbs;

/// <summary>The commands that talk to a server. Only the one that was typed is built; the rest are names.</summary>
internal static class ServerCommands
{
    private static readonly string[] Leading = ["--server", "-s", "--gateway-url", "-u", "--token", "-t"];

    private static readonly string[] Nouns =
    [
        "login: Sign in to a server",
        "logout: Forget a server's token",
        "repo: Manage repositories",
        "pipeline: List, start and steer pipelines on a server",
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

    /// <summary>Gives the words to parse.</summary>
    public static string[] AddTo(Command root, string[] words)
    {
        words = WithCommandFirst(words);
        foreach (var noun in Nouns)
        {
            var colon = noun.IndexOf(':');
            root.Subcommands.Add(new Command(noun[..colon], noun[(colon + 2)..]));
        }

        root.Subcommands.Add(new Command(GitHelper.CommandName) { Hidden = true });

        // A folder named "list" is still a PATH.
        if (words is ["run", "create" or "list", ..] && !Path.Exists(words[1]))
        {
            root.Subcommands.Remove(Find(root, "run")!);
            AgolaRunCommands.Fill(root.Noun("run", "Start and list pipelines, with Agola's flags"));
        }
        else if (words is [not ("run" or "plan" or "lint") and var name, ..] && Find(root, name) is { } command)
        {
            FillerOf(name)?.Invoke(command);
        }

        return words;
    }

    private static Action<Command>? FillerOf(string name) => name switch
    {
        "login" => LoginCommands.FillLogin,
        "logout" => LoginCommands.FillLogout,
        GitHelper.CommandName => GitHelper.Fill,
        "repo" => RepositoryCommands.Fill,
        "pipeline" => PipelineCommands.Fill,
        "logs" => LogCommands.Fill,
        "artifact" => ArtifactCommands.Fill,
        "secret" => command => SecretCommands.Fill(command, Level.Any),
        "variable" => command => VariableCommands.Fill(command, Level.Any),
        "registry" => command => RegistryCommands.Fill(command, Level.Any),
        "vault" => VaultCommands.Fill,
        "key" => KeyCommands.Fill,
        "cron" => CronCommands.Fill,
        "user" => UserCommands.Fill,
        "org" => OrgCommands.Fill,
        "agent" => AgentCommands.Fill,
        "queue" => AdminCommands.FillQueue,
        "audit" => AdminCommands.FillAudit,
        "admin" => AdminCommands.Fill,
        "directrun" => DirectRunCommands.Fill,
        "project" => ProjectCommands.FillProject,
        "projectgroup" => ProjectCommands.FillGroup,
        _ => null,
    };

    private static Command? Find(Command root, string name) =>
        root.Subcommands.FirstOrDefault(command => command.Name == name);

    /// <summary>Agola's and Woodpecker's users put the server and the token before the command.</summary>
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
