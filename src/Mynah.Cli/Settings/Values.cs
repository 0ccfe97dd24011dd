using System.Globalization;
using System.Net;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Quantities;

namespace Mynah.Cli.Settings;

/// <summary>Parsers for the values of settings.</summary>
internal static class Values
{
    public static Parsed<string> Text(string text) =>
        text.Trim() is [_, ..] trimmed ? trimmed : new Problem("it is empty");

    public static Parsed<bool> Flag(string text) => text.ToLowerInvariant() switch
    {
        "true" or "1" or "yes" or "on" => true,
        "false" or "0" or "no" or "off" => false,
        _ => new Problem($"\"{text}\" is neither true nor false"),
    };

    public static Func<string, Parsed<T>> OneOf<T>(params (string Word, T Value)[] choices)
        where T : notnull =>
        word => Array.FindIndex(choices, choice => choice.Word == word) is >= 0 and var index
            ? choices[index].Value
            : new Problem($"\"{word}\" is not one of {string.Join(", ", choices.Select(choice => choice.Word))}");

    public static Parsed<int> Count(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count > 0
            ? count
            : new Problem($"\"{text}\" is not a whole number from 1 up");

    /// <summary>A number without a unit means minutes, as in Woodpecker's timeouts.</summary>
    public static Parsed<TimeSpan> Minutes(string text)
    {
        var time = Count(text).IsGood(out var minutes, out _) ? TimeSpan.FromMinutes(minutes) : Duration.Parse(text);
        return time.IsGood(out var span, out _) && span < TimeSpan.FromMinutes(1)
            ? new Problem("it must be at least a minute")
            : time;
    }

    public static Parsed<TimeSpan> Seconds(string text) => Duration.Parse(text) is var time
        && time.IsGood(out var span, out _) && (span < TimeSpan.FromSeconds(1) || span > TimeSpan.FromDays(1))
            ? new Problem("it must be from 1s to 24h")
            : time;

    /// <summary>Parses <c>HOST:PORT</c>. An empty host means all addresses.</summary>
    public static Parsed<IPEndPoint> Listen(string text)
    {
        var colon = text.LastIndexOf(':');
        var address = text[..Math.Max(colon, 0)] switch
        {
            "" => IPAddress.Any,
            "localhost" => IPAddress.Loopback,
            var host => IPAddress.TryParse(host, out var parsed) ? parsed : null,
        };
        return colon >= 0
            && address is not null
            && ushort.TryParse(text[(colon + 1)..], CultureInfo.InvariantCulture, out var port)
            ? new IPEndPoint(address, port)
            : new Problem(
                $"\"{text}\" is not an IP address and a port, such as 127.0.0.1:8000, or :8000 for all addresses");
    }

    /// <summary>Returns the URL with a trailing slash. A bare <c>host:port</c> means plain HTTP.</summary>
    public static Parsed<Uri> Url(string text)
    {
        if (text.Contains('@'))
        {
            // The error omits the URL, which may contain a password.
            return new Problem("an address may not hold a user or a password");
        }

        var whole = (text.Contains("://") ? text : $"http://{text}").TrimEnd('/') + "/";
        return Uri.TryCreate(whole, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", Query: "", Fragment: "" }
                ? url
                : new Problem($"\"{text}\" is not an address such as https://ci.example.com");
    }

    /// <summary>Parses comma-separated URLs. A bare <c>host:port</c> gets the given scheme.</summary>
    public static Parsed<List<Uri>> Urls(string text, string scheme)
    {
        var urls = text.Split(',', StringSplitOptions.TrimEntries)
            .Select(one => Url(one.Contains("://") ? one : $"{scheme}://{one}"))
            .ToList();
        return urls.Select(url => url.Problem).FirstOrDefault(problem => problem is not null) is { } bad
            ? bad
            : urls.ConvertAll(url => url.Value);
    }

    /// <summary>Parses comma-separated pairs: <c>K=V</c>, or <c>K:V</c> as in Woodpecker's global variables.</summary>
    public static Parsed<Dictionary<string, string>> Pairs(string text)
    {
        var pairs = new Dictionary<string, string>();
        var entries = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        foreach (var (index, pair) in entries.Index())
        {
            if (pair.Split(['=', ':'], 2) is not [[_, ..] name, var value])
            {
                return new Problem($"entry {index + 1} is not K=V");
            }

            pairs[name] = value;
        }

        return pairs;
    }

    /// <summary>Parses keys separated by commas or newlines, so that a key file works unchanged.</summary>
    public static Parsed<List<byte[]>> Keys(string text)
    {
        var keys = text.Split([',', ' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(Key).ToList();
        return keys.Find(key => key.Problem is not null).Problem is { } problem
            ? new Problem($"for each key, {problem.Message}")
            : keys.ConvertAll(key => key.Value);
    }

    public static Parsed<byte[]> Key(string text)
    {
        var key = new byte[32];
        return Convert.TryFromBase64String(text.Trim(), key, out var length) && length == key.Length
            ? key
            : new Problem("it must be 32 bytes in base64; \"openssl rand -base64 32\" makes one");
    }
}
