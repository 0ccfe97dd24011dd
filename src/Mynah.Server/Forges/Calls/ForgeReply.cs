using System.Net;
using System.Net.Http.Headers;
using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.ForgeAccounts;

namespace Mynah.Server.Forges.Calls;

/// <param name="Forge">The forge that replied.</param>
/// <param name="Call">The request's method and path.</param>
/// <param name="Status">The HTTP status.</param>
/// <param name="Headers">The HTTP headers.</param>
/// <param name="Json">Null if the body is not JSON.</param>
/// <param name="Time">When the reply arrived.</param>
internal sealed record ForgeReply(
    Forge Forge,
    string Call,
    HttpStatusCode Status,
    HttpResponseHeaders Headers,
    Payload? Json,
    DateTimeOffset Time)
{
    private const int MaxReasonLength = 300;

    // GitHub asks clients to wait a minute if it gives no reset time, and none of its limits exceeds an hour.
    private static readonly TimeSpan UsualPause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan MaxPause = TimeSpan.FromHours(1);

    public Payload Body => Json ?? default;

    public bool HasNextPage => Header("Link")?.Contains("rel=\"next\"") == true || Header("X-Next-Page") is [_, ..];

    /// <summary>The total number of items in a list, if the forge reports it.</summary>
    public long? Total => Number("X-Total-Count");

    /// <summary>How long to wait after a rate limit; null if the reply reports none.</summary>
    public TimeSpan? Pause
    {
        get
        {
            var isSpent = (Number("X-RateLimit-Remaining") ?? Number("RateLimit-Remaining")) == 0;
            var isLimited = Status == HttpStatusCode.TooManyRequests || (Status == HttpStatusCode.Forbidden
                && (isSpent || Headers.RetryAfter is not null || Reason.Contains("rate limit")));
            if (!isLimited)
            {
                return null;
            }

            var now = Headers.Date ?? Time;
            var reset = isSpent ? Number("X-RateLimit-Reset") ?? Number("RateLimit-Reset") : null;
            var seconds = (Headers.RetryAfter?.Delta ?? Headers.RetryAfter?.Date - now)?.TotalSeconds
                ?? reset - now.ToUnixTimeSeconds()
                ?? UsualPause.TotalSeconds;
            return TimeSpan.FromSeconds(Math.Clamp(seconds, 1, MaxPause.TotalSeconds));
        }
    }

    private string Reason
    {
        get
        {
            var details = Body["errors"].Items.Select(error => error["message"].Text + error.Text);
            string[] parts = [Body["message"].Text, Body["error"].Text, Body["error_description"].Text, .. details];
            var text = string.Join(": ", parts.Where(part => part.Length > 0));
            return DiagnosticText.Sanitize(Texts.Cut(text, MaxReasonLength));
        }
    }

    public ForgeReply RequireSuccess() => (int)Status switch
    {
        _ when Pause is not null => throw Fail(ForgeFault.Unavailable),
        >= 300 and < 400 => throw Fail(ForgeFault.OutOfReach),

        // A body that is not JSON is a proxy's error page or a maintenance page.
        _ when Json is null => throw Fail(ForgeFault.Unavailable),
        < 300 => this,
        408 or 409 or 423 or >= 500 => throw Fail(ForgeFault.Unavailable),
        401 => throw Fail(ForgeFault.SignedOut),
        403 or 404 or 410 or 451 => throw Fail(ForgeFault.OutOfReach),
        _ => throw Fail(ForgeFault.Refused),
    };

    public ForgeException Fail(ForgeFault fault)
    {
        var reason = Json is null ? "the reply is not JSON" : Reason;
        var message = $"{Forge.Driver.Name} answered {(int)Status} to {Call}" + (reason is "" ? "" : $": {reason}");
        return new ForgeException(fault, message) { Status = Status, RetryAfter = Pause };
    }

    private string? Header(string name) => Headers.TryGetValues(name, out var values) ? string.Join(',', values) : null;

    private long? Number(string name) =>
        long.TryParse(Header(name), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
