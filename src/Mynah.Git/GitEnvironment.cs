namespace Mynah.Git;

/// <summary>How much of this machine's configuration a git process sees. In every mode, git runs no hooks.</summary>
public enum GitIsolation
{
    /// <summary>No config files, and only allow-listed variables. For the server's and agent's repositories.</summary>
    Full,

    /// <summary>No config files, so no filter or credential helper runs. Variables are inherited.</summary>
    NoConfig,

    /// <summary>The user's config and variables. For the user's own checkout.</summary>
    None,
}

/// <summary>The <c>-c</c> settings and environment variables for each <see cref="GitIsolation"/>.</summary>
internal static class GitEnvironment
{
    private static readonly string[] Allowed =
        ["PATH", "TMPDIR", "http_proxy", "https_proxy", "HTTPS_PROXY", "no_proxy", "NO_PROXY"];

    // These are set when a git hook calls Mynah, and would point every command at that hook's repository.
    private static readonly string[] RepositoryVariables =
    [
        "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR", "GIT_PREFIX",
        "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_NAMESPACE", "GIT_QUARANTINE_PATH",
    ];

    public static IEnumerable<string> Settings(GitIsolation isolation)
    {
        string[] always = ["core.hooksPath=/dev/null", "maintenance.auto=false"];
        string[] local = [.. always, "core.fsmonitor=false", "gc.auto=0"];
        return isolation switch
        {
            GitIsolation.None => local,

            // A reflog would reveal the names of this machine and its user to steps.
            GitIsolation.NoConfig => [.. local, "core.attributesFile=/dev/null", "core.logAllRefUpdates=false"],
            _ => [.. always, "core.fsync=committed,reference", "gc.autoDetach=false", "safe.directory=*"],
        };
    }

    public static void Apply(IDictionary<string, string?> variables, GitIsolation isolation, string directory)
    {
        if (isolation == GitIsolation.Full)
        {
            KeepOnlyAllowed(variables, directory);
        }
        else
        {
            Array.ForEach(RepositoryVariables, name => variables.Remove(name));
            variables["GIT_OPTIONAL_LOCKS"] = "0";
        }

        if (isolation != GitIsolation.None)
        {
            variables["GIT_CONFIG_GLOBAL"] = "/dev/null";
            variables["GIT_CONFIG_NOSYSTEM"] = "1";
        }

        if (isolation == GitIsolation.NoConfig)
        {
            variables["GIT_ATTR_NOSYSTEM"] = "1";
            variables["GIT_CONFIG_COUNT"] = "0";
            variables["GIT_CONFIG_PARAMETERS"] = "";
        }

        variables["GIT_TERMINAL_PROMPT"] = "0";
        variables["LC_ALL"] = "C";
    }

    private static void KeepOnlyAllowed(IDictionary<string, string?> variables, string directory)
    {
        (string Name, string? Value)[] kept =
        [
            .. Allowed.Select(name => (name, Environment.GetEnvironmentVariable(name))),

            // Git must trust the same certificate authorities as .NET.
            ("GIT_SSL_CAINFO", Environment.GetEnvironmentVariable("SSL_CERT_FILE")),

            // In a damaged repository, git would otherwise fall back to a repository in a parent folder.
            ("GIT_CEILING_DIRECTORIES", Path.GetDirectoryName(directory)),

            // Without HOME, curl would look up the user's home folder and read its .netrc.
            ("HOME", "/dev/null"),

            // A pushed refs/replace/… would make the planner read different files than the agent checks out.
            ("GIT_NO_REPLACE_OBJECTS", "1"),
        ];
        variables.Clear();
        foreach (var (name, value) in kept.Where(variable => !string.IsNullOrEmpty(variable.Value)))
        {
            variables[name] = value;
        }
    }
}
