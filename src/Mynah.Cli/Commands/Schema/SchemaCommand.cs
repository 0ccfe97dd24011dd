using System.CommandLine;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Schema;

namespace Mynah.Cli.Commands;

internal sealed class SchemaCommand : Command
{
    public SchemaCommand()
        : base("schema", "Print the JSON Schema of workflow files, for editors") =>
        SetAction(_ => Messages.Result(WorkflowSchema.Json.TrimEnd()));
}
