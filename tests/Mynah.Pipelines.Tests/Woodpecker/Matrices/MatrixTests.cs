using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Matrices;

public sealed class MatrixTests
{
    [Theory]
    [InlineData("{B: [1.10, 0644], A: [x, y]}", "A=x,B=1.10 A=x,B=0644 A=y,B=1.10 A=y,B=0644")]
    [InlineData("{A: [x], include: [{B: 1}, {B: 2, C: '${B}'}]}", "B=1 B=2,C=${B}")]
    [InlineData("{A: [x], include: []}", "A=x")]
    [InlineData("{A: [], B: [y]}", "B=y")]
    public void AxesOrInclude_GiveTheirCombinations(string matrix, string expected) => Assert.Equal(
        expected.Split(' '),
        WoodpeckerFile($"matrix: {matrix}\n{OneStep}").Workflows()
            .Select(workflow => string.Join(',', workflow.Matrix.Select(pair => $"{pair.Key}={pair.Value}"))));

    [Theory]
    [InlineData("{A: x}", "must be a list")]
    [InlineData("{A: [1], exclude: [{A: 1}]}", "no \"exclude\"")]
    [InlineData("{include: [x]}", "must be a map")]
    [InlineData("{'A=B': [1]}", "name of a variable")]
    [InlineData("{A: [1, 2, 3], B: [1, 2]}", "limit of 5")]
    public void BadMatrix_Refused(string matrix, string words)
    {
        var error = (WoodpeckerFile($"matrix: {matrix}\n{OneStep}") with { Policy = new() { MaxMatrix = 5 } }).Error();

        Assert.Contains(words, $"{error.Message} {error.Hint}");
    }

    [Fact]
    public void MatrixValue_IsTheFilesOwnTextAndMayBeStructure() => Assert.Equal(
        ["a", "b"],
        WoodpeckerFile("matrix: {C: ['[a, b]']}\nsteps:\n- name: s\n  image: x\n  commands: ${C}")
            .Step().Run().Commands);
}
