using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using Microsoft.Extensions.Hosting;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Data.Postgres;
using Mynah.Server.Forges.Calls;
using Mynah.Storage;

namespace Mynah.Server.Hosting;

/// <summary>Turns whatever a request throws into a status and a line of text.</summary>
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
            // Nobody is left to tell.
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // A stop ends streams and long waits before their connections are aborted. That is no failure.
            await SendAsync(context, new(StatusCodes.Status503ServiceUnavailable, "the server is stopping; try again"));
        }
        catch (Exception error)
        {
            var refusal = Explain(error);
            if (refusal.Status >= StatusCodes.Status500InternalServerError && error is not ForgeException)
            {
                log.Failed($"{context.Request.Method} {context.Request.Path}", error);
            }

            await SendAsync(context, refusal);
        }
    }

    private static async Task SendAsync(HttpContext context, ApiException refusal)
    {
        var response = context.Response;
        if (response.HasStarted)
        {
            // A reply that just ended would pass for whole.
            context.Abort();
            return;
        }

        response.StatusCode = refusal.Status;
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

    private static ApiException Explain(Exception error) => error switch
    {
        ApiException known => known,
        ForgeException forge => forge.ToRefusal(),
        BadHttpRequestException { InnerException: UnknownNameException name } =>
            ApiException.BadRequest($"{name.Path}: {name.Message}"),
        BadHttpRequestException { InnerException: JsonException json } => ApiException.BadRequest(
            $"the body is not the JSON expected, at {json.Path}, line {json.LineNumber + 1}"),
        BadHttpRequestException bad => new(bad.StatusCode, bad.Message),
        _ when Database.IsFull(error) => new(StatusCodes.Status507InsufficientStorage, ServerLog.DiskIsFull),
        _ when Database.IsAway(error) =>
            new(StatusCodes.Status503ServiceUnavailable, "the server cannot reach its database; try again"),
        StorageException { IsTransient: true } =>
            new(StatusCodes.Status503ServiceUnavailable, "the server cannot reach its storage; try again"),
        DbException when PostgresErrors.IsTooLong(error) =>
            ApiException.BadRequest("a name is longer than the 2,700 bytes that PostgreSQL can index"),
        _ when Database.IsDuplicate(error) => ApiException.Conflict("that name is taken"),
        _ => new(StatusCodes.Status500InternalServerError, "the server failed; its log says why"),
    };
}
