using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet;

/// <summary>Turns a Jsonnet file into JSON, within a budget, with no I/O of its own.</summary>
public static class JsonnetEvaluator
{
    // Several times what the default depth needs. Only the pages that a program reaches take up memory.
    private const int StackBytes = 64 * 1024 * 1024;

    /// <summary>Whatever goes wrong is in the result. The callbacks of the options run on another thread.</summary>
    public static JsonnetResult Evaluate(JsonnetFile file, JsonnetOptions options)
    {
        ArgumentNullException.ThrowIfNull(file);
        ArgumentNullException.ThrowIfNull(options);

        JsonnetResult? result = null;
        var thread = new Thread(() => result = new Interpreter(options).Run(file), StackBytes)
        {
            IsBackground = true,
            Name = "Jsonnet",
        };
        thread.Start();
        thread.Join();
        return result!;
    }
}
