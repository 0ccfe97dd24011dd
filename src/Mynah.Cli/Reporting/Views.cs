using Mynah.Cli.Terminals;

namespace Mynah.Cli.Reporting;

internal static class Views
{
    /// <summary>The one that suits stdout.</summary>
    public static IRunView For(PipelineRow board, bool asJson) =>
        asJson ? new JsonView() : new TextView(board, Palette.For(Libc.Output), Libc.IsTerminal(Libc.Output));
}
