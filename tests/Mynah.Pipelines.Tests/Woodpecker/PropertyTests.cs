using CsCheck;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Tests.Patterns;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker;

public sealed class PropertyTests
{
    private static readonly Gen<string> Hostile = Gen.OneOf(
            "\"", "'", "\n", "\r", "\t", " ", ": ", "- ", " #", ",", "[", "]", "{", "}", "&a", "*a", "<<", "|",
            "!", "\\", "/", "$", "${", "${CI}", "---", "null", "1.10", "é", "\u2028", "\uFDD01\uFDD1",
            "privileged: true", "\n  x: ")
        .Array[1, 8].Select(string.Concat);

    [Fact]
    public void AnyEventText_ArrivesIntactAndChangesNoStructure() => Hostile.ForAll(
        message =>
        {
            var request = CrowFile("""
                variables:
                  COPY: ${CI_COMMIT_MESSAGE}
                steps:
                - name: s
                  image: x
                  commands:
                  - echo ${CI_COMMIT_MESSAGE^^} # ${CI_COMMIT_MESSAGE}
                  - |
                    ${CI_COMMIT_MESSAGE:1}
                  - ${CI_REPO/acme/${COPY}}
                  environment:
                    PLAIN: ${CI_COMMIT_MESSAGE}
                    SINGLE: '${GIVEN}'
                    DOUBLE: "${COPY}"
                    DEFAULT: ${UNSET:-${CI_COMMIT_MESSAGE}}
                """).Saying(message).WithManual("GIVEN", message).Trusted();

            var step = request.Step();

            Assert.Equal((3, false), (step.Run().Commands.Count, step.Run().Container.Privileged));
            Assert.Equal(
                ["COPY", "DEFAULT", "DOUBLE", "GIVEN", "PLAIN", "SINGLE"],
                step.Environment.Where(one => one.Value.Text == message).Select(one => one.Key).Order());
            Assert.Equal(9, step.Environment.Count);
        },
        count: 500);

    [Fact]
    public void AnyEventTextThroughJsonnet_ArrivesIntact() => Hostile.ForAll(
        message =>
        {
            var text = "{ steps: [{ name: 's', image: 'x', environment: { M: std.extVar('CI_COMMIT_MESSAGE') } }] }";

            Assert.Equal(message, Of((".crow.jsonnet", text)).Saying(message).Variable("M"));
        },
        count: 200);

    [Fact]
    public void AnyAxes_GiveTheirWholeProductOnce() => Gen.Int[1, 4].Array[1, 4].ForAll(
        sizes =>
        {
            var axes = sizes.Select((size, axis) => $"A{axis}: [{string.Join(',', Enumerable.Range(0, size))}]");

            var workflows = WoodpeckerFile($"matrix: {{{string.Join(',', axes)}}}\n{OneStep}").Workflows();

            var combinations = workflows.Select(one => string.Concat(one.Matrix.Select(pair => pair.Value))).ToList();
            Assert.Equal(sizes.Aggregate((left, right) => left * right), combinations.Count);
            Assert.Equal(combinations.Distinct().Order(), combinations);
        },
        count: 50);

    [Fact]
    public void AnyDamageToAFile_GivesAPlanOrAnErrorInTheFile() =>
        Gen.Select(Gen.Int[0, 5000], Gen.Int[0, 12], Gen.OneOf(Hostile, Gen.Const(""))).Array[1, 3].ForAll(
            edits =>
            {
                var text = FullWorkflow.Text;
                foreach (var (place, length, inserted) in edits)
                {
                    var start = place % (text.Length - length);
                    text = text.Remove(start, length).Insert(start, inserted);
                }

                AssertSound(text);
            },
            count: 1000);

    [Fact]
    public void AnyValueForAnyKey_GivesAPlanOrAnErrorInTheFile()
    {
        string[] values = ["", "''", "7", "x", "${X}", "[]", "[[]]", "[null]", "[{}]", "{}", "{a: {}}", "{name: []}"];
        var lines = FullWorkflow.Text.Split('\n');
        for (var i = 0; i < lines.Length; i++)
        {
            var keyEnd = lines[i].IndexOf(':') + 1;
            var indent = lines[i].Length - lines[i].TrimStart(' ', '-').Length;
            var rest = lines[(i + 1)..].SkipWhile(line => line.Length - line.TrimStart().Length > indent).ToList();
            foreach (var value in keyEnd > 0 ? values : [])
            {
                AssertSound(string.Join('\n', [.. lines[..i], $"{lines[i][..keyEnd]} {value}", .. rest]));
            }
        }
    }

    [Fact]
    public void UndamagedFile_Accepted() =>
        Assert.Null(CrowFile(FullWorkflow.Text).Trusted().Changing("a.c").Workflow().Skip);

    private static void AssertSound(string text)
    {
        foreach (var request in new[] { WoodpeckerFile(text), CrowFile(text).Linted() })
        {
            var result = Planner.Plan(request.Trusted().Changing("a.c"));

            Assert.Equal(result.Plan is null, result.Diagnostics.Any(one => one.Severity == Severity.Error));
            Assert.All(result.Diagnostics, one => Assert.InRange(one.Span.Column, 1, one.SourceLine!.Length + 1));
            foreach (var steps in result.Plan?.Workflows.Select(workflow => workflow.Steps) ?? [])
            {
                Assert.All(steps.SelectMany(step => step.After), id => Assert.Null(steps[id].Skip));
            }
        }
    }
}
