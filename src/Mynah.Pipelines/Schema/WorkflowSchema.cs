namespace Mynah.Pipelines.Schema;

/// <summary>The JSON Schema of workflow files, for editors. The reader does not use it.</summary>
public static class WorkflowSchema
{
    public static string Json
    {
        get
        {
            var resource = typeof(WorkflowSchema).Assembly.GetManifestResourceStream("workflow.schema.json");
            using var reader = new StreamReader(resource!);
            return reader.ReadToEnd();
        }
    }
}
