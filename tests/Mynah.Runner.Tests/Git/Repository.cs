using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Git;
using Mynah.Runner.Host;

namespace Mynah.Runner.Tests.Git;

/// <summary>A user's folder "user", which is snapshotted and cloned into "clone".</summary>
internal sealed class Repository : IDisposable
{
    /// <summary>A file, a long path and links with names in Latin-1, beside a name that only looks misread.</summary>
    public const string MakeRawNames = """
        name=caf$(printf '\351'); long=$name.d/$(printf '%0200d\377' 0); mkdir $name.d
        echo one >$name; echo two >$long; chmod +x $long; ln -s $name link; ln -s $long $name.link
        echo three >caf$(printf '\357\277\275')
        """;

    public const string ListRawNames =
        "{ ls -d caf* caf*.d/*; readlink link; readlink *.link; cat link *.link; test -x *.link; } | od -c";

    private const string Preamble = """
        export GIT_CONFIG_GLOBAL=/dev/null GIT_AUTHOR_NAME=Test GIT_AUTHOR_EMAIL=test@example.com
        export GIT_COMMITTER_NAME=Test GIT_COMMITTER_EMAIL=test@example.com GIT_ALLOW_PROTOCOL=file LC_ALL=C
        init() { git init -q -b main "$@"; }
        commit() { git add -A; git commit -q --allow-empty -m "$1"; }

        """;

    private readonly TemporaryFolder _folder = new();

    public Repository(string script)
    {
        Directory.CreateDirectory(_folder["user"]);
        InUsers(script);
    }

    public StepRecord Record { get; } = new();

    public List<string> Warnings { get; } = [];

    public string Origin { get; init; } = "";

    public string InUsers(string script) => Tool.Run(_folder["user"], "sh", "-ec", Preamble + script);

    public string InClone(string script) => Tool.Run(_folder["clone"], "sh", "-ec", Preamble + script);

    /// <summary>Gives the commit, and checks that no name, mode or byte of the user's has changed.</summary>
    public async Task<string> CloneAsync(Clone? clone = null, string subfolder = "")
    {
        const string Fingerprint = "ls -AR; find . -type f -exec cksum {} +; find . -perm -100";
        var (before, cancel) = (InUsers(Fingerprint), TestContext.Current.CancellationToken);
        var folder = Path.Combine(_folder["user"], subfolder);
        InUsers("rm -rf ../clone");
        using var scratch = ScratchFolder.Claim(_folder["scratch"]);

        var snapshot = new Snapshot(scratch, cancel) { Warn = Warnings.Add };
        var source = await snapshot.TakeAsync(folder, await WorkTree.FindAsync(folder, cancel));
        await new Cloner(source with { Origin = Origin }, scratch)
            .CloneAsync(clone ?? new Clone(), new HostFileTree(_folder["clone"]), Record.OpenLog(), cancel);

        Assert.Equal(before, InUsers(Fingerprint));
        return source.Commit;
    }

    public void Dispose()
    {
        // .NET cannot delete a name that is not UTF-8.
        Tool.Run(_folder.Path, "rm", "-rf", "user", "clone");
        _folder.Dispose();
    }
}
