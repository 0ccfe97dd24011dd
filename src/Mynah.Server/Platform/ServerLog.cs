using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Platform;

/// <summary>The server's log. Each event is one line, and users' text cannot forge extra lines.</summary>
internal sealed class ServerLog(ServerOptions options) : ILoggerProvider, ILogger
{
    public const string DiskIsFull = "the server's disk is full, and nothing was stored; make room and try again";

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        var time = options.Clock.GetUtcNow().ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        var level = logLevel switch { <= LogLevel.Information => "info", LogLevel.Warning => "warning", _ => "error" };
        var cause = exception switch
        {
            null => "",
            _ when Database.IsFull(exception) => $": {DiskIsFull}",
            _ when Database.IsUnavailable(exception) => $": the database cannot be reached: {exception.Message}",
            StorageException or DomainException { Kind: ErrorKind.Unavailable } =>
                $": {exception.Message}",
            _ => $": {exception.Describe()}",
        };
        options.Log($"{time} {level} {DiagnosticText.Sanitize(formatter(state, exception) + cause)}");
    }

    public void Dispose()
    {
    }
}

internal static partial class LogMessages
{
    [LoggerMessage(LogLevel.Information, "{Text}")]
    public static partial void Note(this ILogger log, string text);

    [LoggerMessage(LogLevel.Warning, "{Text}")]
    public static partial void Warn(this ILogger log, string text);

    [LoggerMessage(LogLevel.Error, "{Work} failed")]
    public static partial void Failed(this ILogger log, string work, Exception error);
}
