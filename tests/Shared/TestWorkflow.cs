namespace Mynah.Testing;

internal static class TestWorkflow
{
    /// <summary>The file of a workflow that clones nothing, and has one step of its own name.</summary>
    /// <param name="name">Of both.</param>
    /// <param name="script">One line, which is not echoed into the log.</param>
    /// <param name="keys">More keys of the workflow.</param>
    /// <param name="image">The step's.</param>
    public static (string Name, string Text) Script(
        string name,
        string script = "true",
        string keys = "",
        string image = "sh") =>
        ($".woodpecker/{name}.yaml", $"""
            {keys}
            skip_clone: true
            steps:
              - name: {name}
                image: {image}
                entrypoint:
                  - /bin/sh
                  - -ec
                  - |
                    {script}
            """);
}
