using System.Text;
using System.Xml;
using CsCheck;
using Mynah.Pipelines.Reports;
using Mynah.Runner.Reports;

namespace Mynah.Runner.Tests.Reports;

public sealed class TestReportsTests
{
    private static byte[] Sample(string tool) =>
        File.ReadAllBytes($"{AppContext.BaseDirectory}/Reports/Samples/{tool}.xml");

    private static TestReport Tally(byte[] xml)
    {
        var builder = new TestReportBuilder(text => text);
        JUnitFile.Read(xml).ToList().ForEach(builder.Add);
        return builder.Report;
    }

    /// <summary>The samples were written by those tools, from small suites of the same shape.</summary>
    [Theory]
    [InlineData("node", "2 passed, 1 failed, 1 skipped", "cart", "totals <tax>", "2 == 3", "waits")]
    [InlineData("pytest", "2 passed, 2 failed, 1 skipped", "test_cart", "test_totals", "totals <tax>", "test_waits")]
    [InlineData("ctest", "2 passed, 1 failed, 1 skipped", "(empty)", "totals", "expected 3, got 2", "waits")]
    public void ToolsOwnOutput_IsRead(
        string tool, string counts, string suite, string name, string message, string slow)
    {
        var report = Tally(Sample(tool));

        Assert.Equal(counts, report.ToString());
        Assert.Equal((suite, name, slow), (report.Failures[0].Suite, report.Failures[0].Name, report.Slowest[0].Name));
        Assert.Contains(message, report.Failures[0].Message);
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("iso-8859-1", false)]
    public void OddButRealFile_IsRead(string encodingName, bool withMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var xml = "\r\n<?xml version='1.0' encoding='windows-1252'?>"
            + "<testsuites><testsuite name='a'><testsuite name='b'>"
            + "<testcase name='café' time='1,234.5'><failure><![CDATA[\e[31mred]]></failure></testcase></testsuite>"
            + "<testcase name='flaky' time='0,5'><flakyFailure message='once'/></testcase></testsuite></testsuites>";

        var report = Tally([.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(xml)]);

        Assert.Equal(new TestFailure("b", "café", "\uFFFD[31mred", "\uFFFD[31mred"), Assert.Single(report.Failures));
        Assert.Equal([new TestTime("b", "café", 1234.5), new TestTime("a", "flaky", 0.5)], report.Slowest);
    }

    [Theory]
    [InlineData("<!DOCTYPE a [<!ENTITY x SYSTEM 'secret.txt'>]><testsuite><testcase name='&x;'/></testsuite>")]
    [InlineData("<coverage/>")]
    public void EntityOrOtherXml_IsRefused(string xml) =>
        Assert.Throws<XmlException>(() => Tally(Encoding.UTF8.GetBytes(xml)));

    [Fact]
    public void AnyDamage_IsReadOrRefusedAsXml()
    {
        var sample = Sample("pytest");
        Gen.Select(Gen.Int[0, sample.Length - 1], Gen.Byte).Array[1, 4].Check(500, changes =>
        {
            var damaged = sample.ToArray();
            Array.ForEach(changes, change => damaged[change.Item1] = change.Item2);

            Assert.True(Record.Exception(() => Tally(damaged)) is null or XmlException);
        });
    }

    [Fact]
    public async Task FailedStep_HasItsReportsMergedAndMasked()
    {
        using var rig = new LocalRig();
        rig.Secrets["token"] = "plum-4471-pear";

        var run = await rig.RunAsync("""
            skip_clone: true
            steps:
            - name: test
              image: sh
              reports: {junit: 'out/**/*.xml'}
              environment: {T: {from_secret: token}}
              commands:
              - mkdir -p out/deep
              - echo "<testsuite><testcase name='a'><error message='bad $T'/></testcase></testsuite>" > out/a.xml
              - echo "<testsuite><testcase name='b'/><testcase na" > out/deep/cut.xml
              - exit 1
            """);

        var report = run["test"].State.Tests!;
        Assert.Equal((2, 1, "bad ********"), (report.Tests, report.Errors, report.Failures[0].Message));
        Assert.Contains("warning: the test report out/deep/cut.xml", run["test"].Log);
    }
}
