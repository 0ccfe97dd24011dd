using System.Globalization;
using System.Text;
using Mynah.Kubernetes.Pods;
using Mynah.Kubernetes.Specs;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Kubernetes.Steps;

/// <summary>
/// The container in which all steps run, for workflows that have a main container. Steps write to a spool file instead
/// of the exec connection, so reading can resume. A step that needs a terminal gets one from busybox's <c>script</c>.
/// If busybox lacks that, the step uses the container's terminal, and so the node's log.
/// </summary>
internal sealed class MainContainer
{
    private const string Terminal = "/dev/console";

    private const string Probe = $"""
        "$0" stty -F {Terminal} -onlcr; "$0" chmod 666 {Terminal}
        "$0" id -u && "$0" id -g && pwd && echo "$HOME"
        "$0" --list | "$0" grep -x script || echo none
        """;

    private readonly RunningContainer _container;
    private readonly string _imageDirectory;
    private readonly string _home;
    private readonly FileOwner? _switchTo;

    private MainContainer(RunningContainer container, PodFiles files, string directory, string home, FileOwner? user) =>
        (_container, Files, _imageDirectory, _home, _switchTo) = (container, files, directory, home, user);

    public PodFiles Files { get; }

    private bool MakesTerminals { get; init; }

    /// <summary>Looks up the steps' user and folder, and writes their scripts.</summary>
    public static async Task<MainContainer> SetUpAsync(
        RunningContainer container,
        PodFiles files,
        (Workflow Workflow, StartMain Main, StepStart Start) setup,
        CancellationToken cancel)
    {
        var (workflow, main, start) = setup;
        var probe = await files.Pod.RunAsync(files.Container, [Probe, PodLayout.Busybox], cancel);
        if (probe.Output.Split('\n') is not [var user, var group, var imageDirectory, var home, var terminals])
        {
            var cause = $"{probe.Errors} {probe.Output}".Trim();
            throw new StepException(
                Fault.Step, $"on Kubernetes the main container must run {PodLayout.Shell}: {cause}");
        }

        var own = new FileOwner(
            int.Parse(user, CultureInfo.InvariantCulture),
            int.Parse(group, CultureInfo.InvariantCulture));
        var account = main.User is null
            ? new ContainerUser(own, home)
            : await ContainerUser.FindAsync(files, main.User, cancel);
        if (account.Owner.User != own.User && own.User != 0)
        {
            throw new StepException(Fault.Step, $"the main container runs as {user}, and cannot become {main.User}");
        }

        // The runtime set HOME for root, unless the image or the config overrides it.
        home = home == PodLayout.PresumedHome && !start.Environment.ContainsKey("HOME") ? account.Home : home;
        var directory = UnixPath.Resolve(imageDirectory, main.Directory, home);
        files = files with
        {
            ResolveFolder = folder => UnixPath.Resolve(directory, folder, home),
            IsRoot = own.User == 0,
            Owner = account.Owner,
        };
        await Task.WhenAll(
            files.WriteAsync(directory, AsyncEnumerable.Empty<FileEntry>(), cancel),
            files.WriteAsync(PodLayout.OwnFolder, Scripts(workflow).ToAsyncEnumerable(), cancel));
        var switches = own.User == 0 && account.Owner != own;
        return new MainContainer(container, files, imageDirectory, home, switches ? account.Owner : null)
        {
            MakesTerminals = terminals == "script",
        };
    }

    public async Task<IRunningStep> RunAsync(int step, RunInMain run, StepStart start, CancellationToken cancel)
    {
        var directory = run.Directory is { } own ? UnixPath.Resolve(_imageDirectory, own, _home) : Files.Locate(".");
        if (run.Directory is not null && await Files.KindAsync($"{directory}/.", cancel) is null)
        {
            throw new StepException(Fault.Step, $"there is no folder {directory} to run in");
        }

        // With no namespace to enter, nsenter only changes the user.
        string[] shell = _switchTo is var (user, group)
            ? [PodLayout.Busybox, "nsenter", "-F", "-S", $"{user}", "-G", $"{group}", PodLayout.Shell]
            : [PodLayout.Shell];
        var mark = new EndMark();
        var launcher = await Files.Pod.ExecuteAsync(Files.Container, shell, hasInput: true, cancel);
        var output = new StepOutput(start.Log, mark);
        var path = $"{PodLayout.StepsFolder}/{Files.Container}/{SpoolOf(step)}";
        var spool = IsSpooled(run)
            ? new SpoolReader(Files.Pod, path, bytes => output.TryWrite(bytes.Span) && !output.HasEnded)
            : null;
        try
        {
            if (spool is null)
            {
                _container.RedirectTo(output);
            }

            await launcher.WriteAsync(Encoding.UTF8.GetBytes(Launch(step, run, directory, start, mark)), cancel);
            if (await launcher.Output.ReadAsync(new byte[1], cancel) == 0)
            {
                var code = await launcher.Exit;
                throw new StepException(Fault.Step, $"the step cannot start (exit code {code}): {launcher.Errors}");
            }

            return new RunningCommand(_container, launcher, output, spool, Files.Pod.Cluster.Clock);
        }
        catch
        {
            await launcher.DisposeAsync();
            output.Dispose();
            throw;
        }
    }

    private bool IsSpooled(RunInMain run) => MakesTerminals || !run.Terminal;

    private static string SpoolOf(int step) => $"{step}.log";

    private static IEnumerable<FileEntry> Scripts(Workflow workflow) => workflow.Steps
        .Select((step, id) => step.Action is RunInMain run
            ? FileEntry.Of($"{id}", Encoding.UTF8.GetBytes(run.Script + "\n"), Modes.Folder)
            : null)
        .OfType<FileEntry>();

    /// <summary>
    /// Builds the launch script. The braces stop a truncated script from running. The step runs in a child process,
    /// because a runtime may kill the shell when the connection drops.
    /// </summary>
    private string Launch(int step, RunInMain run, string directory, StepStart start, EndMark mark)
    {
        var text = new StringBuilder($"{{ export HOME={ShellScript.Quote(_home)}\n");
        foreach (var (name, value) in start.Environment)
        {
            if (ShellScript.IsVariableName(name))
            {
                text.Append("command export ").Append(name).Append('=').Append(ShellScript.Quote(value)).Append('\n');
            }
            else
            {
                start.Log.Note($"warning: the variable \"{name}\" is not set, because a shell refuses its name");
            }
        }

        var command = string.Join(' ', run.Shell.Append($"{PodLayout.OwnFolder}/{step}").Select(ShellScript.Quote));
        var work = $"""
            {OutOfMemory.Before}
            (cd {ShellScript.Quote(directory)} && exec {command}); code=$? flag=
            {OutOfMemory.After}
            {mark.Command("code", "flag")}
            """;
        var spool = $"{PodLayout.OwnFolder}/{SpoolOf(step)}";
        var whole = !run.Terminal
            ? $"({work}) 2>&1 | {PodLayout.Busybox} cat"
            : MakesTerminals ? InTerminal(work) : work;
        var (target, after) = IsSpooled(run) ? (spool, $"; : >{spool}{SpoolReader.EndSuffix}") : (Terminal, "");

        // The empty line tells the runner that the step has started and its spool file exists.
        var begin = $"exec 3>&1 </dev/null >{target}; echo >&3; exec 2>&1 3>&-";
        return $"{text}({begin}; {whole}{after})\nexit\n}}\n";
    }

    /// <summary><c>script</c> runs its command with <c>$SHELL</c>, which a step may have set to anything.</summary>
    private static string InTerminal(string work)
    {
        var inner = $"""
            {PodLayout.Busybox} stty -onlcr; exec </dev/null
            SHELL=$MYNAH_SHELL; unset MYNAH_SHELL; [ -n "$SHELL" ] || unset SHELL
            {work}
            """;
        var command = ShellScript.Quote($"exec {PodLayout.Shell} -c {ShellScript.Quote(inner)}");
        return $"MYNAH_SHELL=$SHELL SHELL={PodLayout.Shell} {PodLayout.Busybox} script -q -c {command} /dev/null";
    }
}
