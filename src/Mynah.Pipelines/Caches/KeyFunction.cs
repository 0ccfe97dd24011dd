using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Caches;

/// <summary>A function of key templates, with its minimum and maximum number of arguments.</summary>
internal sealed record KeyFunction(
    string Name,
    int MinArguments,
    int MaxArguments,
    Func<IReadOnlyList<string>, KeyContext, CancellationToken, Task<Parsed<string>>> Run)
{
    private const int MaxSummedBytes = 1024 * 1024;
    private const int MaxChecksumFiles = 10_000;

    [SuppressMessage("Security", "CA5351", Justification = "Users ask for MD5 by name, to tell files apart.")]
    public static IReadOnlyList<KeyFunction> All { get; } =
    [
        new("checksum", 1, int.MaxValue, ChecksumAsync),
        new("md5sum", 1, 1, (file, context, token) => SumAsync(MD5.HashData, file[0], context, token)),
        new("sha256sum", 1, 1, (file, context, token) => SumAsync(SHA256.HashData, file[0], context, token)),
        new("env", 1, 1, (name, context, _) => Task.FromResult<Parsed<string>>(context.Variable(name[0]))),
        Fact("os", context => context.Os),
        Fact("arch", context => context.Architecture),
        Date("year", "yyyy"),
        Date("month", "MM"),
        Date("day", "dd"),
        Fact("unixtime", context => Nanoseconds(context.Now).ToString(CultureInfo.InvariantCulture)),
    ];

    private static KeyFunction Fact(string name, Func<KeyContext, string> read) =>
        new(name, 0, 0, (_, context, _) => Task.FromResult<Parsed<string>>(read(context)));

    private static KeyFunction Date(string name, string format) =>
        Fact(name, context => context.Now.ToString(format, CultureInfo.InvariantCulture));

    private static long Nanoseconds(DateTimeOffset time) =>
        (time - DateTimeOffset.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;

    private static async Task<Parsed<string>> SumAsync(
        Func<byte[], byte[]> hash, string path, KeyContext context, CancellationToken cancellationToken)
    {
        if (!(await context.ReadFile(path, cancellationToken)).IsGood(out var content, out var problem))
        {
            return problem;
        }

        return content.Length <= MaxSummedBytes
            ? Convert.ToHexStringLower(hash(content))
            : new Problem($"\"{path}\" is over the limit of 1 MiB; checksum takes larger files");
    }

    private static async Task<Parsed<string>> ChecksumAsync(
        IReadOnlyList<string> patterns, KeyContext context, CancellationToken cancellationToken)
    {
        SortedSet<string> paths = new(StringComparer.Ordinal);
        foreach (var pattern in patterns)
        {
            var relative = pattern is ['.', '/', .. var rest] ? rest : pattern;
            if (!(await context.FindFiles(relative, cancellationToken)).IsGood(out var found, out var problem))
            {
                return problem;
            }

            paths.UnionWith(found);
        }

        // A checksum of no files would never change, so the cache would never be refreshed.
        if (paths.Count == 0)
        {
            return new Problem($"no file matches \"{string.Join("\" or \"", patterns)}\"");
        }

        if (paths.Count > MaxChecksumFiles)
        {
            return new Problem($"more files match than the limit of {MaxChecksumFiles}");
        }

        using var sum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var path in paths)
        {
            if (!(await context.ReadFile(path, cancellationToken)).IsGood(out var content, out var problem))
            {
                return problem;
            }

            sum.AppendData(Encoding.UTF8.GetBytes($"{path}\0"));
            sum.AppendData(SHA256.HashData(content));
        }

        return Convert.ToHexStringLower(sum.GetHashAndReset());
    }
}
