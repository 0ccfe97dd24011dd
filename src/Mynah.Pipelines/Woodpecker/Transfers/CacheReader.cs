using Mynah.Pipelines.Caches;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Transfers;

/// <summary>The steps that a workflow's <c>cache</c> adds, and the folders that steps must share for them.</summary>
internal sealed record CacheSteps(List<Step> Restores, List<Step> Saves, List<string> ExtraFolders);

internal sealed class CacheReader(SharedWorkspace workspace, Scope scope)
{
    private const string InCheckout = "workspace";

    private readonly CacheSteps _steps = new([], [], []);
    private readonly HashSet<string> _keys = [];

    public CacheSteps Read(YamlEntry? entry)
    {
        var caches = NodeReader.OneOrMany(entry);
        if (caches.Count > 0 && caches.All(item => item is YamlScalar))
        {
            var instead = "it is ignored; give each cache a \"key\" and \"paths\"";
            scope.Deprecated(entry!, instead, "\"cache\" as a list of paths");
            return _steps;
        }

        RefuseMany(caches.Count, "caches", entry);
        foreach (var item in caches)
        {
            if (scope.Read.Map(item, "a cache") is { } cache)
            {
                Read(cache);
            }
        }

        return _steps with { ExtraFolders = Outermost(_steps.ExtraFolders) };
    }

    private static List<string> Outermost(List<string> folders)
    {
        // With a trailing slash, a folder sorts directly before its contents.
        var outermost = new List<string>();
        foreach (var folder in folders.OrderBy(folder => folder + "/", StringComparer.Ordinal))
        {
            if (outermost.Count == 0 || Paths.Below(outermost[^1], folder) is null)
            {
                outermost.Add(folder);
            }
        }

        return outermost;
    }

    private static void RefuseMany(int count, string what, YamlEntry? entry)
    {
        if (count > Limits.MaxCacheItems)
        {
            var message = $"there are {count} {what}, and the limit is {Limits.MaxCacheItems}";
            throw new DiagnosticException(Diagnostic.Error(entry!.Key.Span, message));
        }
    }

    private void Read(YamlMapping cache)
    {
        var read = scope.Read;
        read.WarnOfUnknownKeys(cache, Keys.Cache);
        scope.Budget.SpendSteps(2, cache.Span);
        if (cache.Find("key") is null or { Value: YamlScalar { IsNull: true, IsSubstituted: false } })
        {
            read.Missing(cache, "key", "a cache has no key");
        }

        var key = (cache.Find("key")?.Value as YamlScalar ?? read.Scalar(cache["key"])) is { } written
            ? ReadKey(written)
            : "";
        if (key.Length > 0 && !_keys.Add(key))
        {
            scope.Reject((YamlScalar)cache["key"]!.Value, $"two caches have the key {Quote(key)}");
        }

        var prefixes = read.Strings(cache["restore_keys"]).Select(prefix => new CacheLookup(ReadKey(prefix), true));
        var contents = ReadPaths(cache);
        var restore = new Step
        {
            Name = "restore-cache",
            Source = cache.Span,
            Role = StepRole.Transfer,
            OnFailure = FailurePolicy.Ignore,
            Action = new RestoreCache(
                [new CacheLookup(key, IsPrefix: false), .. prefixes],
                contents.ConvertAll(set => new FileTarget(set.Directory, set.StoredUnder)))
            {
                Overwrite = true,
            },
        };

        _steps.Restores.Add(restore);
        var save = scope.ReadChoice(cache["save"], "on_success", "always", "never");
        if (save != "never")
        {
            var runsOn = save == "always" ? Outcomes.Success | Outcomes.Failure : Outcomes.Success;
            var action = new SaveCache(key, contents);
            _steps.Saves.Add(restore with { Name = "save-cache", Action = action, RunsOn = runsOn });
        }
    }

    private string ReadKey(YamlScalar key)
    {
        if (key.Text.Length == 0)
        {
            scope.Reject(key, "a cache key can't be empty");
        }
        else if (key.IsSubstituted && key.Insertions.FirstOrDefault(HoldsTemplate) is { } insertion)
        {
            scope.Reject(key, $"{insertion.Variable} holds \"{{{{\", which would start a template in the cache key");
        }
        else if (KeyTemplate.Parse(key.Text).Problem is { } problem)
        {
            scope.Reject(key, $"invalid cache key: {problem.Message}");
        }

        return key.Text;

        bool HoldsTemplate(Insertion insertion) =>
            scope.Variables.Find(insertion.Variable) is { Origin: Origin.Event } variable
            && variable.Text.Contains("{{", StringComparison.Ordinal);
    }

    private List<FileSet> ReadPaths(YamlMapping cache)
    {
        var paths = scope.Read.Strings(cache["paths"]);
        RefuseMany(paths.Count, "paths in one cache", cache["paths"]);
        if (cache["paths"]?.Value is null or YamlSequence { Items: [] })
        {
            scope.Read.Missing(cache, "paths", "a cache has no paths");
        }

        var checkout = Paths.Join(workspace.Base, workspace.Path);
        var (patterns, folders) = (new List<string>(), new List<string>());
        foreach (var path in paths)
        {
            var resolved = Resolve(path.Text, checkout);
            if (resolved is not null && Paths.Below(checkout, resolved) is { } pattern)
            {
                patterns.AddRange(FilePatterns.Of(pattern, path, scope));
            }
            else if (WhyNotShared(resolved) is { } reason)
            {
                scope.Reject(path, $"{Quote(path.Text)} can't be cached", reason);
            }
            else
            {
                folders.Add(resolved!);
            }
        }

        _steps.ExtraFolders.AddRange(folders.FindAll(folder => Paths.Below(workspace.Base, folder) is null));
        var sets = Outermost(folders).ConvertAll(
            folder => new FileSet(folder, ["**"], folder[0] == '~' ? "home" + folder[1..] : "root" + folder));
        if (patterns.Count > 0)
        {
            sets.Insert(0, new FileSet(".", patterns, InCheckout));
        }

        return sets.ConvertAll(set => set with { MayBeMissing = true });
    }

    /// <summary>Returns an absolute or <c>~/</c> path, or null if the path is empty or escapes its root.</summary>
    private static string? Resolve(string path, string checkout)
    {
        var (root, rest) = path switch
        {
            "~" or ['~', '/', ..] => ("~/", path[1..]),
            ['/', ..] => ("/", path),
            _ => ("/", $"{checkout}/{path}"),
        };

        return path.Length > 0 && Paths.Normalize(rest) is { } normalized ? root + normalized : null;
    }

    private string? WhyNotShared(string? folder) => folder switch
    {
        null or "/" or "~/" => "name a folder in the checkout, in ~/ or below /",
        _ when folder.AsSpan().IndexOfAny("*?[{") >= 0 => "outside the checkout, name a folder and not a pattern",
        _ when Paths.Below(folder, workspace.Base) is { Length: > 0 } => "it holds the whole workspace",
        _ when folder.Split('/') is ["", "proc" or "sys" or "dev", ..] => "it belongs to the kernel",
        _ => null,
    };
}
