using System.Text;

namespace Mynah.Server.Tests.Directory.Users;

/// <summary>Sends what a browser would: its cookie, and the headers that say which site asked.</summary>
internal sealed class Browser(TestServer server)
{
    public string Cookie { get; set; } = "";

    public async Task<Reply> SendAsync(
        string method,
        string path,
        string? body = null,
        params (string Name, string Value)[] headers)
    {
        using var request = server.Anonymous.Request(method, path, body);
        if (body is [not '{', ..])
        {
            request.Content = new StringContent(body, Encoding.UTF8, "application/x-www-form-urlencoded");
        }

        foreach (var (name, value) in headers.Append(("Cookie", Cookie)))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var reply = await ApiCaller.Http.SendAsync(request);
        if (reply.Headers.TryGetValues("Set-Cookie", out var cookies))
        {
            Cookie = cookies.Single().Split(';')[0];
        }

        return new Reply(reply.StatusCode, await reply.Content.ReadAsStringAsync(), reply.Headers);
    }

    /// <summary>Null if it is not signed in.</summary>
    public async Task<string?> LoginAsync()
    {
        var reply = await SendAsync("GET", "/api/user");
        return reply.Status == HttpStatusCode.OK ? (string?)reply.Json["login"] : null;
    }
}
