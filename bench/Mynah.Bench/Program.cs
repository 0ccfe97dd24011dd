using System.Runtime.InteropServices;
using Mynah.Bench;

if (args is not [var name, var mynah, .. var rest] || rest.Length % 2 != 0 || !File.Exists(mynah))
{
    Console.Error.WriteLine("usage: bench/run NAME MYNAH [--OPTION VALUE]...; scripts/release builds dist/mynah");
    return 2;
}

using var lab = new Lab(Path.GetFullPath(mynah), rest.Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]));
using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => lab.Dispose());
using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => lab.Dispose());
try
{
    var measuring = name switch
    {
        "steps" => new StepsBench(lab).RunAsync(),
        "clone" => new CloneBench(lab).RunAsync(),
        "planning" => new PlanningBench(lab).RunAsync(),
        "idle" => new IdleBench(lab).RunAsync(),
        "queue" => new QueueBench(lab).RunAsync(),
        "large" => new LargePipelineBench(lab).RunAsync(),
        "history" => new HistoryBench(lab).RunAsync(),
        "first-line" => new ContainerBench(lab).FirstLineAsync(),
        "logs" => new ContainerBench(lab).LogsAsync(),
        _ => throw new ArgumentException($"there is no benchmark \"{name}\""),
    };
    return await measuring.WaitAsync(TimeSpan.FromMinutes(15)) ? 0 : 1;
}
catch (Exception error)
{
    Console.Error.WriteLine($"{string.Join('\n', lab.LastOutput)}\n{name} did not do its work: {error}");
    return 2;
}
