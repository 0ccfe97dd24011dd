using System.Globalization;
using System.Text;
using System.Text.Unicode;
using System.Xml;

namespace Mynah.Runner.Reports;

internal enum TestOutcome
{
    Passed,
    Skipped,
    Failed,
    Error,
}

internal sealed record TestCase(string Suite, string Name, double Seconds, TestOutcome Outcome)
{
    public string Message { get; init; } = "";

    public string Details { get; init; } = "";
}

/// <summary>
/// Reads JUnit XML, which every tool writes differently. Counts the test cases itself, because the suites' totals are
/// often missing or wrong.
/// </summary>
internal static class JUnitFile
{
    private const int MaxDepth = 100;
    private const double MaxSeconds = 1e9;

    // Ignoring the DTD prevents entity expansion and external file access.
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        CheckCharacters = false,
        IgnoreComments = true,
    };

    /// <exception cref="XmlException">The rest of the file is malformed.</exception>
    public static IEnumerable<TestCase> Read(byte[] content)
    {
        using var xml = XmlReader.Create(new StringReader(Decode(content)), Settings);
        if (xml.MoveToContent() != XmlNodeType.Element || xml.LocalName is not ("testsuites" or "testsuite"))
        {
            throw new XmlException("it does not start with <testsuites> or <testsuite>");
        }

        var suites = new Stack<string>();
        do
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "testsuite") when !xml.IsEmptyElement:
                    suites.Push(xml["name"] ?? "");
                    break;
                case (XmlNodeType.EndElement, "testsuite"):
                    suites.Pop();
                    break;
                case (XmlNodeType.Element, "testcase"):
                    yield return ReadCase(xml, suites.FirstOrDefault(""));
                    break;
            }
        }
        while (Next(xml));
    }

    private static TestCase ReadCase(XmlReader xml, string suite)
    {
        // Some tools set classname to the test's own name, and Node.js sets it to "test".
        var name = xml["name"] ?? "";
        var group = xml["classname"] is { } owner and not ("" or "test") && owner != name ? owner : suite;
        var outcome = xml["status"] is "disabled" or "notrun" or "skipped" ? TestOutcome.Skipped : TestOutcome.Passed;
        var test = new TestCase(group, name, Seconds(xml["time"]), outcome);
        var output = "";
        var (depth, isEmpty) = (xml.Depth, xml.IsEmptyElement);
        while (!isEmpty && Next(xml) && xml.Depth > depth)
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "failure" or "error") when test.Outcome < TestOutcome.Failed:
                    test = test with
                    {
                        Outcome = xml.LocalName == "failure" ? TestOutcome.Failed : TestOutcome.Error,
                        Message = xml["message"] ?? "",
                        Details = Text(xml),
                    };
                    break;
                case (XmlNodeType.Element, "skipped") when test.Outcome < TestOutcome.Failed:
                    test = test with { Outcome = TestOutcome.Skipped };
                    break;
                case (XmlNodeType.Element, "system-out" or "system-err") when output.Length == 0:
                    output = Text(xml);
                    break;
            }
        }

        return test.Details.Length > 0 ? test : test with { Details = output };
    }

    /// <summary>Returns all text in an element, and leaves the reader on the end tag.</summary>
    private static string Text(XmlReader xml)
    {
        var text = new StringBuilder();
        var (depth, isEmpty) = (xml.Depth, xml.IsEmptyElement);
        while (!isEmpty && Next(xml) && xml.Depth > depth)
        {
            text.Append(xml.Value);
        }

        return text.ToString().Trim();
    }

    private static bool Next(XmlReader xml) => xml.Depth <= MaxDepth
        ? xml.Read()
        : throw new XmlException($"it nests deeper than the limit of {MaxDepth}");

    /// <summary>Accepts both 1,234.5 and 0,5, since Java formats numbers by locale.</summary>
    private static double Seconds(string? text)
    {
        var number = text?.Replace(",", text.Contains('.') ? "" : ".");
        return double.TryParse(number, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and < MaxSeconds
            ? seconds
            : 0;
    }

    /// <summary>Ignores the declared encoding, which is often wrong, and replaces forbidden control codes.</summary>
    private static string Decode(byte[] content)
    {
        using var reader = new StreamReader(
            new MemoryStream(content),
            Utf8.IsValid(content) ? Encoding.UTF8 : Encoding.Latin1,
            detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd().TrimStart();
        return string.Create(text.Length, text, (clean, original) =>
        {
            for (var index = 0; index < clean.Length; index++)
            {
                var isForbidden = original[index] is < ' ' and not ('\t' or '\n' or '\r');
                clean[index] = isForbidden ? '\uFFFD' : original[index];
            }
        });
    }
}
