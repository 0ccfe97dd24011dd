namespace Mynah.Cli;

internal static class ExitCodes
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int Refused = 2;
    public const int Waiting = 3;
    public const int Cancelled = 130;
}
