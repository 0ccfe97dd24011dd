using System.Collections.ObjectModel;
using System.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Host;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Local;

/// <summary>A scratch folder with a workspace and a home of its own.</summary>
internal sealed class LocalSandbox : ISandbox
{
    // Variables that steps do not inherit: the runner's settings, which hold tokens, and paths to the user's checkout.
    private static readonly string[] Withheld =
        [.. SettingPrefixes.All, "CI_", "DRONE_", "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"];

    private readonly Workflow _workflow;
    private readonly ScratchFolder _folder;
    private readonly string _home;
    private readonly string _directory;
    private readonly string _tag = TaggedProcesses.NewTag();
    private IReadOnlyDictionary<string, string> _mainEnvironment = new Dictionary<string, string>();

    public LocalSandbox(Workflow workflow, ScratchFolder folder)
    {
        _workflow = workflow;
        _folder = folder;
        _home = Directory.CreateDirectory(Path.Combine(folder.Path, "home")).FullName;
        _directory = workflow.Steps.Select(step => step.Action).OfType<StartMain>().FirstOrDefault() is { } main
            ? UnixPath.Resolve(_home, main.Directory, _home)
            : UnixPath.Resolve($"{folder.Path}/workspace", workflow.Workspace?.Path ?? "");
        Directory.CreateDirectory(_directory);
        Files = new HostFileTree(_directory, _home) { Staging = folder.Path };
    }

    public IFileTree Files { get; }

    public StepPaths PathsOf(int step) => new(_directory, Path.Combine(_folder.Path, $"output-{step}"));

    public IPreparedStep Prepare(int step) =>
        new UnpreparedStep((start, _) => Task.FromResult<IRunningStep>(Start(step, start)));

    public async Task OpenShellAsync(int step, StepStart start, ITerminal terminal, CancellationToken cancel)
    {
        var action = _workflow.Steps[step].Action;
        var shell = action is RunContainer { Commands.Count: > 0, Container.Image: var image } ? image : "sh";

        // The shell inherits the terminal, but writes to stderr because stdout may be piped to a program.
        string[] program = ["sh", "-c", "exec \"$0\" >&2", shell];
        using var process = Command.Start(Describe(program, action, start, $"{_tag}.shell"));
        await process.WaitForExitAsync(cancel);
    }

    public ValueTask DisposeAsync()
    {
        TaggedProcesses.Kill(_tag);
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    private HostProcess Start(int step, StepStart start)
    {
        var action = _workflow.Steps[step].Action;
        var directory = DirectoryOf(action);
        if (action is RunContainer)
        {
            Directory.CreateDirectory(directory);
        }
        else if (action is StartMain)
        {
            _mainEnvironment = start.Environment;
        }

        if (!Directory.Exists(directory))
        {
            throw new StepException(Fault.Step, $"there is no folder {directory} to run in");
        }

        var (tag, mark) = ($"{_tag}.{step}.", start.Log.CommandMark);
        var process = Describe(ProgramOf(step, action, directory, mark), action, start, tag);
        if (action is RunContainer { Commands.Count: > 0, Container.Entrypoint.Count: > 0 } wrapped)
        {
            process.Environment[ShellScript.Variable] =
                ShellScript.Encode(ShellScript.Of(wrapped.Commands, directory, mark));
        }

        File.WriteAllBytes(PathsOf(step).OutputFile, []);
        return new HostProcess(process, start.Log, PathsOf(step).OutputFile, endsWithStep: action is RunContainer);
    }

    private string DirectoryOf(StepAction action) => action switch
    {
        RunContainer run => UnixPath.Resolve(_directory, run.Container.Directory ?? "."),
        RunInMain { Directory: { } own } => UnixPath.Resolve(_home, own, _home),
        _ => _directory,
    };

    private string[] ProgramOf(int step, StepAction action, string directory, CommandMark? mark) => action switch
    {
        RunContainer { Container.Entrypoint: [_, ..] entrypoint } => [.. entrypoint],
        RunContainer { Commands.Count: > 0 } run when HostShell.Named(run.Container.Image) is { } shell =>
            [
                run.Container.Image,
                .. shell.Arguments,
                Save($"{step}{shell.Extension}", shell.Write(run.Commands, directory, mark)),
            ],
        RunContainer run => [run.Container.Image],
        RunInMain run => [.. run.Shell, Save($"{step}", run.Script + "\n")],
        StartMain { Container.Entrypoint: [_, ..] entrypoint } => [.. entrypoint],
        _ => ["true"],
    };

    private string Save(string name, string script)
    {
        var path = Path.Combine(_folder.Path, $"script-{name}");
        File.WriteAllText(path, script);
        return path;
    }

    private ProcessStartInfo Describe(string[] program, StepAction action, StepStart start, string tag)
    {
        var process = new ProcessStartInfo(program[0], program[1..]) { WorkingDirectory = DirectoryOf(action) };
        var environment = process.Environment;
        foreach (var name in environment.Keys.Where(IsWithheld).ToList())
        {
            environment.Remove(name);
        }

        environment["HOME"] = _home;
        var inherited = action is RunInMain ? _mainEnvironment : ReadOnlyDictionary<string, string>.Empty;
        foreach (var (name, value) in inherited.Concat(start.Environment))
        {
            environment[name] = value;
        }

        environment[TaggedProcesses.Variable] = tag;
        return process;
    }

    private static bool IsWithheld(string name) =>
        Withheld.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));
}
