using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Commands;

internal static class ArtifactCommands
{
    private static readonly Option<string> Workflow = Options.Text("--workflow", "NAME", "Only this workflow's");

    private static readonly Option<string> Output =
        Options.Text("--output", "DIR", "The target folder. Default: artifacts").Alias("-o");

    private static readonly Layout<ArtifactInfo> Layout = new()
    {
        { "Workflow", artifact => artifact.Workflow },
        { "Step", artifact => artifact.Step },
        { "Bytes", artifact => artifact.Size },
        { "Created", artifact => Cells.Time(artifact.Created) },
    };

    public static void Build(Command artifact)
    {
        Symbol[] inputs = [Operand.Repository, Operand.Pipeline, Workflow];
        artifact.Verb("list ls", "List a pipeline's archives. Default: the latest pipeline", inputs, async call =>
            call.Print((await FindAsync(call)).Artifacts, Layout));
        artifact.Verb("download", "Unpack a pipeline's artifacts into a folder", [.. inputs, Output], async call =>
        {
            var (download, artifacts) = await FindAsync(call);
            if (artifacts.Count == 0)
            {
                throw new IOException($"{call[Workflow] ?? "the pipeline"} has no artifacts");
            }

            using var state = new LocalState(TimeProvider.System);
            await download.UnpackAsync(artifacts, new ArtifactExport(call[Output] ?? "artifacts"), state.Artifacts);
            if (call.WantsJson)
            {
                Printer.Json(artifacts);
            }
        });
    }

    private static async Task<(ArtifactDownload Download, List<ArtifactInfo> Artifacts)> FindAsync(Call call)
    {
        var download = new ArtifactDownload(call.Api, await call.PipelineAsync(orLatest: true), call.Cancel);
        var all = await download.ListAsync();
        return (download, call[Workflow] is { } name ? all.FindAll(artifact => artifact.Workflow == name) : all);
    }
}
