using System.Text;

namespace Mynah.Cli.Tests.Faults.Seeded;

/// <summary>A user with a checkout, who pushes each change until a server has accepted it.</summary>
internal sealed class Pusher(Cluster cluster, string name, string repository, Random random)
{
    private readonly string _folder = cluster.PathOf($"checkout-{name}");

    public string Repository => repository;

    /// <summary>The commits of the pushes that were accepted.</summary>
    public List<string> Accepted { get; } = [];

    /// <summary>How often a push failed, and was made again.</summary>
    public int Retries { get; private set; }

    /// <summary>Makes a line of commits that all hold these files.</summary>
    public Queue<string> Prepare(int count, params (string Name, string Text)[] files)
    {
        var script = new StringBuilder();
        for (var index = 0; index < count; index++)
        {
            script.Append("commit refs/heads/line\ncommitter T <t@example.com> 1700000000 +0000\n")
                .Append($"data <<END\n{name} {index}\nEND\n")
                .AppendJoin("", files.Select(file => $"M 644 inline {file.Name}\ndata <<END\n{file.Text}\nEND\n"));
        }

        File.WriteAllText($"{Directory.CreateDirectory(_folder).FullName}/script", script.ToString());
        Tool.Git(_folder, "init", "--quiet");
        Tool.Run(_folder, "sh", "-c", "git fast-import --quiet < script");
        return new Queue<string>(Tool.Git(_folder, "rev-list", "--reverse", "line").Split('\n'));
    }

    /// <summary>Each commit goes to a branch of its own. Now and then one is used again, which supersedes.</summary>
    public async Task PushAsync(params string[] commits)
    {
        var branches = commits.Select((commit, index) =>
            $"{commit}:refs/heads/{name}-{(index == 0 && random.Next(4) == 0 ? "again" : commit[..10])}").ToArray();
        var server = random.Next(2);
        await Eventually.TrueAsync(async () =>
        {
            var admin = cluster.Admin(server++ % 2);
            var url = $"http://x:{admin.Token}@{admin.Url.Authority}/git/{repository}.git";
            string[] command =
                ["GIT_CONFIG_GLOBAL=/dev/null", "GIT_TERMINAL_PROMPT=0", "git", "push", url, .. branches];
            var push = await Task.Factory.StartNew(
                () => Tool.Try(_folder, "env", command),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            Assert.DoesNotContain("error: 500", push.Errors);
            if (push.ExitCode != 0)
            {
                Retries++;
                await Task.Delay(200);
            }

            return push.ExitCode == 0;
        });
        Accepted.AddRange(commits);
    }
}
