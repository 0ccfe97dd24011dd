using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli;

internal static class ExitCodes
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int Refused = 2;
    public const int Waiting = 3;
    public const int Cancelled = 130;

    public static int Of(Status pipeline) => pipeline switch
    {
        Status.Success => Success,
        Status.Blocked => Waiting,
        Status.Killed => Cancelled,
        _ => Failed,
    };
}
