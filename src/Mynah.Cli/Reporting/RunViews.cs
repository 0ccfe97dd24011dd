using Mynah.Cli.Terminals;

namespace Mynah.Cli.Reporting;

internal static class RunViews
{
    /// <summary>Returns the view that suits stdout.</summary>
    public static IRunView For(PipelineRow board, bool asJson) =>
        asJson ? new JsonView() : new TextView(board, Palette.For(Libc.Output), Libc.IsTerminal(Libc.Output));
}
