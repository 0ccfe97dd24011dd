using System.Text.Json;
using System.Text.Json.Serialization;
using Mynah.Cli.Settings;

namespace Mynah.Cli.Client;

/// <summary>A token, and the only server that the token is sent to.</summary>
internal sealed class Login
{
    public required string Server { get; init; }

    public required string User { get; init; }

    public required string Token { get; init; }
}

/// <summary>The logins saved by <c>mynah login</c>, newest first.</summary>
internal static class Logins
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static string FilePath => Path.Combine(UserFolders.Config, "logins.json");

    public static List<Login> Read()
    {
        try
        {
            var logins = File.Exists(FilePath)
                ? JsonSerializer.Deserialize(File.ReadAllBytes(FilePath), LoginJson.Default.ListLogin)
                : [];
            return logins is null || logins.Contains(null!) ? throw new JsonException() : logins;
        }
        catch (JsonException)
        {
            throw new InputException($"{FilePath} is damaged; delete it, and sign in again with \"mynah login\"");
        }
    }

    /// <summary>Replaces the file atomically. Other users can never read it.</summary>
    public static void Write(List<Login> logins)
    {
        Directory.CreateDirectory(UserFolders.Config, OwnerOnly | UnixFileMode.UserExecute);
        var draft = $"{FilePath}.{Guid.NewGuid():N}";
        var how = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            UnixCreateMode = OwnerOnly,
        };
        try
        {
            using (var file = new FileStream(draft, how))
            {
                JsonSerializer.Serialize(file, logins, LoginJson.Default.ListLogin);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, FilePath, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    WriteIndented = true)]
[JsonSerializable(typeof(List<Login>))]
internal sealed partial class LoginJson : JsonSerializerContext;
