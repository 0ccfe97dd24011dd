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
/// Reads JUnit XML, of which every tool has its own variety. Only the test cases count: the totals that suites state
/// are often missing or wrong.
/// </summary>
internal static class JUnitFile
{
    private const int MaxDepth = 100;
    private const double MaxSeconds = 1e9;

    // With no DTD there are no entities to expand, and no files to fetch.
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        CheckCharacters = false,
        IgnoreComments = true,
    };

    /// <exception cref="XmlException">The rest of it cannot be read.</exception>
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
        // Some tools fill the class with the test's own name, and Node.js with the word "test".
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

    /// <summary>All the text in an element. It leaves the reader on the element's end.</summary>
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

    /// <summary>Java writes 1,234.5, and 0,5 in much of the world.</summary>
    private static double Seconds(string? text)
    {
        var number = text?.Replace(",", text.Contains('.') ? "" : ".");
        return double.TryParse(number, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and < MaxSeconds
            ? seconds
            : 0;
    }

    /// <summary>Tools declare one encoding and write another, and copy in control codes, which XML forbids.</summary>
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
