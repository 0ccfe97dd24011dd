using System.Text;
using Mynah.Pipelines.Caches;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Caches;

public sealed class KeyTemplateTests
{
    private readonly Dictionary<string, string> _files = new() { ["go.sum"] = "abc", ["web/yarn.lock"] = "def" };

    [Theory]
    [InlineData("plain }} text", "plain }} text")]
    [InlineData("{{ md5sum \"go.sum\" }}", "900150983cd24fb0d6963f7d28e17f72")]
    [InlineData("{{sha256sum `go.sum`}}", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")]
    [InlineData("{{ os }}-{{arch}}", "linux-arm64")]
    [InlineData("{{ year }}-{{ month }}-{{ day }}", "2024-03-05")]
    [InlineData("{{ unixtime }}", "1709596801000000000")]
    [InlineData("{{ env \"BRANCH\" }}.{{ env \"UNSET\" }}.", "main..")]
    [InlineData("{{ \"BRANCH\" | env }}", "main")]
    [InlineData("{{ env \"LOCK\" | md5sum }}", "900150983cd24fb0d6963f7d28e17f72")]
    [InlineData("{{ md5sum (env \"LOCK\") }}", "900150983cd24fb0d6963f7d28e17f72")]
    [InlineData("a \n{{- os -}} \tb {{ os }} c", "alinuxb linux c")]
    [InlineData("a{{/* }} */}}b {{- /* c */ -}} d", "abd")]
    [InlineData("{{ \"}}\\x41\" }}", "}}A")]
    public async Task Template_Rendered(string template, string key) =>
        Assert.Equal(key, (await RenderAsync(template)).Value);

    [Fact]
    public async Task Checksum_FollowsTheMatchedFilesAndNothingElse()
    {
        const string Template = "{{ checksum \"./go.sum\" \"**/*.lock\" \"absent\" }}";
        var first = (await RenderAsync(Template)).Value;

        _files["README"] = "unrelated";
        Assert.Equal(first, (await RenderAsync(Template)).Value);
        Assert.Equal(first, (await RenderAsync("{{ checksum \"web/*\" \"go.*\" \"go.sum\" }}")).Value);

        _files["web/yarn.lock"] = "changed";
        Assert.NotEqual(first, (await RenderAsync(Template)).Value);
    }

    [Fact]
    public async Task FileOverOneMebibyte_OnlyChecksumTakesIt()
    {
        _files["big"] = new string('x', (1024 * 1024) + 1);

        Assert.Contains("limit", (await RenderAsync("{{ md5sum \"big\" }}")).Problem?.Message);
        Assert.Equal(64, (await RenderAsync("{{ checksum \"big\" }}")).Value.Length);
    }

    [Theory]
    [InlineData("k-{{ md5sum \"absent\" }}", "md5sum: absent is missing")]
    [InlineData("k-{{ checksum \"*.none\" }}", "checksum: no file matches \"*.none\"")]
    public async Task MissingFile_FailsAtTheCall(string template, string message) =>
        Assert.Equal(new Problem(message, 5), (await RenderAsync(template)).Problem);

    [Theory]
    [InlineData("a-{{ os", "never closed", 2)]
    [InlineData("{{ hash \"x\" }}", "unknown function \"hash\"", 3)]
    [InlineData("{{ md5sum }}", "takes one argument", 3)]
    [InlineData("{{ \"x\" | os }}", "takes no arguments", 9)]
    [InlineData("{{ os | \"x\" }}", "must follow", 8)]
    [InlineData("{{ .Branch }}", "use env", 3)]
    [InlineData("{{ }}", "expected a function", 3)]
    [InlineData("{{ env 'X' }}", "double quotes", 7)]
    [InlineData("{{ env \"X }}", "never closed", 7)]
    [InlineData("{{ os-}}", "expected", 5)]
    public void Malformed_RefusedAtItsOffset(string template, string reason, int offset)
    {
        var problem = KeyTemplate.Parse(template).Problem;

        Assert.Contains(reason, problem?.Message);
        Assert.Equal(offset, problem?.Offset);
    }

    [Fact]
    public async Task TooLongOrTooDeep_RefusedWithTheLimit()
    {
        Assert.Contains("limit", KeyTemplate.Parse(new string('k', 3000)).Problem?.Message);
        Assert.Contains("limit", KeyTemplate.Parse("{{" + new string('(', 100)).Problem?.Message);
        Assert.Contains("limit", (await RenderAsync(new string('é', 300))).Problem?.Message);
    }

    [Fact]
    public void AnyText_IsRefusedInPlaceOrKept() =>
        Samples.Joined(9, "{{", "}}", "{{ ", "-", " ", "os", "env", "\"", "`", "\\", "|", "(", ")", "/*", "*/")
            .ForAll(text =>
            {
                if (KeyTemplate.Parse(text).IsGood(out var template, out var problem))
                {
                    Assert.Equal(text, template.ToString());
                }
                else
                {
                    Assert.InRange(problem.Offset ?? -1, 0, text.Length);
                }
            }, count: 5000);

    private Task<Parsed<string>> RenderAsync(string template)
    {
        var context = new KeyContext(
            name => name switch { "BRANCH" => "main", "LOCK" => "go.sum", _ => "" },
            (path, _) => Task.FromResult<Parsed<byte[]>>(_files.TryGetValue(path, out var text)
                ? Encoding.UTF8.GetBytes(text)
                : new Problem($"{path} is missing")),
            (pattern, _) => Task.FromResult<Parsed<IReadOnlyList<string>>>(
                _files.Keys.Where(Glob.Parse(pattern).Value.Matches).Order(StringComparer.Ordinal).ToList()),
            "linux",
            "arm64",
            new DateTimeOffset(2024, 3, 5, 0, 0, 1, TimeSpan.Zero));
        return KeyTemplate.Parse(template).Value.RenderAsync(context, TestContext.Current.CancellationToken);
    }
}
