using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>The names under which plugins written for Drone look for the <c>CI_*</c> variables.</summary>
internal static class DroneAliases
{
    public static readonly Dictionary<string, string> SourceOf = Build();

    /// <summary>Sets every alias whose source is among the variables, unless the alias has a value.</summary>
    public static void AddTo(Dictionary<string, Value> variables)
    {
        foreach (var (alias, source) in SourceOf)
        {
            if (variables.TryGetValue(source, out var value))
            {
                variables.TryAdd(alias, value);
            }
        }
    }

    private static Dictionary<string, string> Build()
    {
        var sources = new Dictionary<string, string>
        {
            ["DRONE_COMMIT"] = "CI_COMMIT_SHA",
            ["DRONE_COMMIT_BEFORE"] = "CI_PREV_COMMIT_SHA",
            ["DRONE_COMMIT_AUTHOR_NAME"] = "CI_COMMIT_AUTHOR",
            ["DRONE_COMMIT_LINK"] = "CI_PIPELINE_FORGE_URL",
            ["DRONE_BUILD_LINK"] = "CI_PIPELINE_URL",
            ["DRONE_REPO_LINK"] = "CI_REPO_URL",
            ["DRONE_REPO_BRANCH"] = "CI_REPO_DEFAULT_BRANCH",
            ["DRONE_REMOTE_URL"] = "CI_REPO_CLONE_URL",
            ["DRONE_GIT_HTTP_URL"] = "CI_REPO_CLONE_URL",
            ["PULLREQUEST_DRONE_PULL_REQUEST"] = "CI_COMMIT_PULL_REQUEST",
        };

        Add("DRONE_", "CI_COMMIT_", "BRANCH TAG PULL_REQUEST SOURCE_BRANCH TARGET_BRANCH");
        Add("DRONE_COMMIT_", "CI_COMMIT_", "SHA REF BRANCH MESSAGE AUTHOR AUTHOR_EMAIL AUTHOR_AVATAR");
        Add("DRONE_BUILD_", "CI_PIPELINE_", "NUMBER PARENT EVENT CREATED STARTED STATUS FINISHED");
        Add("DRONE_", "CI_", "REPO REPO_OWNER REPO_NAME REPO_PRIVATE REPO_SCM SYSTEM_HOST STEP_NUMBER");
        return sources;

        void Add(string aliasPrefix, string sourcePrefix, string suffixes)
        {
            foreach (var suffix in suffixes.Split(' '))
            {
                sources[aliasPrefix + suffix] = sourcePrefix + suffix;
            }
        }
    }
}
