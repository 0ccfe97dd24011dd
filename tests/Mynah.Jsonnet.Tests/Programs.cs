using System.Text;

namespace Mynah.Jsonnet.Tests;

/// <summary>Runs source text through the public API.</summary>
internal static class Programs
{
    public static JsonnetFile File(string path, string source) => new(path, Encoding.UTF8.GetBytes(source));

    public static JsonnetResult Run(string source, JsonnetOptions? options = null) =>
        JsonnetEvaluator.Evaluate(File("main.jsonnet", source), options ?? new JsonnetOptions());

    public static string Json(string source, JsonnetOptions? options = null)
    {
        var result = Run(source, options);
        Assert.Null(result.Error?.Message);
        return result.Json!;
    }

    /// <summary>The string that the source evaluates to.</summary>
    public static string Text(string source) => JsonNode.Parse(Json(source))!.GetValue<string>();

    public static JsonnetError Error(string source, JsonnetOptions? options = null)
    {
        var result = Run(source, options);
        Assert.Null(result.Json);
        Assert.NotNull(result.Error);
        return result.Error;
    }

    /// <summary>Compares as JSON, in which single quotes may stand for double ones.</summary>
    public static void AssertGives(string expected, string source, JsonnetOptions? options = null) =>
        Assert.Equal(Normalize(expected.Replace('\'', '"')), Normalize(Json(source, options)));

    private static string? Normalize(string json) => JsonNode.Parse(json)?.ToJsonString();
}
