using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Faults;

/// <summary>A proxy in front of an installation's server, with the <c>location</c> that the manual gives.</summary>
internal static partial class Nginx
{
    public static void Start(Installation site, string listen, Func<string, string>? change = null)
    {
        var location = Location().Match(File.ReadAllText(SourceTree.PathOf("docs/reference/server.md"))).Value;
        location = (change?.Invoke(location) ?? location).Replace("127.0.0.1:8000", $"{site.Address}");
        string[] buffers = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        File.WriteAllText(site.PathOf("nginx.conf"), $$"""
            daemon off; master_process off; pid nginx.pid; error_log stderr;
            events {}
            http {
              access_log off;
              {{string.Concat(buffers.Select(kind => $"{kind}_temp_path {kind};"))}}
              server { {{listen}} {{location}} }
            }
            """);
        site.Start("nginx", "-e", "stderr", "-p", site.PathOf(""), "-c", site.PathOf("nginx.conf"));
    }

    [GeneratedRegex(@"location / \{[^}]*\}")]
    private static partial Regex Location();
}
