using System.Text.Json;
using Microsoft.Extensions.Hosting;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Platform.Data.Postgres;

namespace Mynah.Server.Host;

/// <summary>Converts any exception from a request into an HTTP status and a line of text.</summary>
internal sealed class ErrorReplies(IHostApplicationLifetime lifetime, ILogger<ErrorReplies> log)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has disconnected.
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // Shutdown cancels streams and long polls before aborting their connections. Do not log an error.
            var refusal = new DomainException(ErrorKind.Unavailable, "the server is stopping; try again");
            await SendAsync(context, refusal, refusal.Kind.ToStatusCode());
        }
        catch (Exception error)
        {
            var refusal = Explain(error);
            var status = StatusOf(error, refusal);
            if (status >= StatusCodes.Status500InternalServerError && error is not ForgeException)
            {
                log.Failed($"{context.Request.Method} {context.Request.Path}", error);
            }

            await SendAsync(context, refusal, status);
        }
    }

    private static async Task SendAsync(HttpContext context, DomainException refusal, int status)
    {
        var response = context.Response;
        if (response.HasStarted)
        {
            // Abort, because a response that simply ended would look complete.
            context.Abort();
            return;
        }

        response.StatusCode = status;
        response.ContentType = "text/plain; charset=utf-8";
        response.ContentLength = null;
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentDisposition = default;
        response.Headers.ContentEncoding = default;
        if (refusal.RetryAfter is { } wait)
        {
            response.Headers.RetryAfter = Math.Ceiling(wait.TotalSeconds).ToString(CultureInfo.InvariantCulture);
        }

        await response.WriteAsync(refusal.Message + "\n");
    }

    private static DomainException Explain(Exception error) => error switch
    {
        DomainException known => known,
        ForgeException forge => forge.ToRefusal(),
        BadHttpRequestException { InnerException: UnknownNameException name } =>
            Errors.Invalid($"{name.Path}: {name.Message}"),
        BadHttpRequestException { InnerException: JsonException json } => Errors.Invalid(
            $"the body is not the JSON expected, at {json.Path}, line {json.LineNumber + 1}"),
        BadHttpRequestException bad => Errors.Invalid(bad.Message),
        _ when Database.IsFull(error) => new(ErrorKind.DiskFull, ServerLog.DiskIsFull),
        _ when Database.IsUnavailable(error) =>
            new(ErrorKind.Unavailable, "the server cannot reach its database; try again"),
        StorageException { IsTransient: true } =>
            new(ErrorKind.Unavailable, "the server cannot reach its storage; try again"),
        DbException when PostgresErrors.IsTooLong(error) =>
            Errors.Invalid("a name is longer than the 2,700 bytes that PostgreSQL can index"),
        _ when Database.IsDuplicate(error) => Errors.Conflict("that name is taken"),
        _ => new(ErrorKind.Internal, "the server failed; its log says why"),
    };

    private static int StatusOf(Exception error, DomainException refusal) =>
        error is BadHttpRequestException { InnerException: not JsonException } bad
            ? bad.StatusCode
            : refusal.Kind.ToStatusCode();
}
