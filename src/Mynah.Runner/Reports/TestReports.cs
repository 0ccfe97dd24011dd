using System.Xml;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Reports;
using Mynah.Runner.Archives;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Reports;

/// <summary>Collects a step's test reports. An unreadable report causes only a warning.</summary>
internal static class TestReports
{
    private const int MaxFileBytes = 32 << 20;

    /// <summary>Returns null if no file matches.</summary>
    public static async Task<TestReport?> CollectAsync(
        IFileTree tree,
        IReadOnlyList<string> patterns,
        StepLog log,
        CancellationToken cancel)
    {
        var builder = new TestReportBuilder(log.Mask);
        var files = 0;
        var found = new FileSelector(tree, new FileSet(".", patterns) { MayBeMissing = true }).SelectAsync(cancel);
        await foreach (var file in found.Where(entry => entry.Kind == FileKind.File))
        {
            files++;
            if (await AddAsync(file, builder, cancel) is { } problem)
            {
                log.Note($"warning: the test report {file.Path} cannot be read: {problem}");
            }
        }

        var report = files > 0 ? builder.Report : null;
        log.Note(report is null ? NoMatchWarning(tree, patterns) : $"Tests: {report}");
        return report;
    }

    private static string NoMatchWarning(IFileTree tree, IReadOnlyList<string> patterns)
    {
        // The planner adds a pattern below each path, in case it is a folder; the user did not write those.
        const string InFolder = "/**/*.xml";
        var written = patterns.Where(pattern =>
            !pattern.EndsWith(InFolder, StringComparison.Ordinal) || !patterns.Contains(pattern[..^InFolder.Length]));
        return $"warning: no test report matches {string.Join(" or ", written)} in {tree.Locate(".")}; "
            + "patterns start at the checkout, not at the step's directory";
    }

    /// <summary>Returns the file's error, or null. Earlier cases still count, as a crash truncates the file.</summary>
    private static async Task<string?> AddAsync(FileEntry file, TestReportBuilder builder, CancellationToken cancel)
    {
        if (file.Length > MaxFileBytes)
        {
            return $"it is larger than the limit of {Sizes.Show(MaxFileBytes)}";
        }

        var content = new byte[file.Length];
        await (file.Content ?? Stream.Null).ReadExactlyAsync(content, cancel);
        try
        {
            foreach (var test in JUnitFile.Read(content))
            {
                builder.Add(test);
            }

            return null;
        }
        catch (XmlException error)
        {
            return error.Message;
        }
    }
}
