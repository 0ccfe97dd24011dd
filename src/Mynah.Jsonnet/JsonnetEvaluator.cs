using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet;

/// <summary>Turns a Jsonnet file into JSON, within a budget, with no I/O of its own.</summary>
public static class JsonnetEvaluator
{
    // Several times what the default depth needs. Only the pages that a program touches use memory.
    private const int StackBytes = 64 * 1024 * 1024;

    /// <summary>Errors are returned in the result, not thrown. The options' callbacks run on another thread.</summary>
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
