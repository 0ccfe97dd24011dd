using System.Text.Json;
using Mynah.Server.Data;

namespace Mynah.Server.Hosting;

/// <summary>Turns whatever a request throws into a status and a line of text.</summary>
internal sealed class ErrorReplies(ILogger<ErrorReplies> log)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // Nobody is left to tell.
        }
        catch (Exception error)
        {
            var (status, message) = Explain(error);
            if (status >= StatusCodes.Status500InternalServerError)
            {
                log.Failed($"{context.Request.Method} {context.Request.Path}", error);
            }

            if (context.Response.HasStarted)
            {
                // A reply that just ended would pass for whole.
                context.Abort();
                return;
            }

            context.Response.StatusCode = status;
            context.Response.ContentType = "text/plain; charset=utf-8";
            context.Response.ContentLength = null;
            await context.Response.WriteAsync(message + "\n");
        }
    }

    private static (int Status, string Message) Explain(Exception error) => error switch
    {
        ApiException known => (known.Status, known.Message),
        BadHttpRequestException { InnerException: JsonException json } =>
            (StatusCodes.Status400BadRequest, $"the body is not the JSON expected, at {json.Path}, line {json.LineNumber + 1}"),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        _ when Database.IsFull(error) => (StatusCodes.Status507InsufficientStorage, ServerLog.DiskIsFull),
        _ when Database.IsDuplicate(error) => (StatusCodes.Status409Conflict, "that name is taken"),
        _ => (StatusCodes.Status500InternalServerError, "the server failed; its log says why"),
    };
}
