using System.Text.Json.Serialization;

namespace Mynah.Server.Admin.Backups;

/// <summary>The entry names of a backup, which is a tar of regular files in one zstd frame with a checksum.</summary>
internal static class BackupFormat
{
    public const int Version = 1;

    /// <summary>The first entry: a <see cref="BackupManifest"/>.</summary>
    public const string Manifest = "manifest.json";

    /// <summary>The last entry: a <see cref="BackupSummary"/>.</summary>
    public const string Summary = "summary.json";

    public const string Key = "encryption.key";

    /// <summary>Holds <c>NAME.jsonl</c> for each table.</summary>
    public const string Tables = "tables";

    /// <summary>Holds each blob under its name.</summary>
    public const string Blobs = "blobs";

    /// <summary>Holds a folder for each repository, named by its id.</summary>
    public const string Repositories = "repositories";

    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>Creates a file that only its owner can read, from the moment it exists.</summary>
    public static FileStream CreateFile(string path, FileOptions options = FileOptions.None) => new(
        path,
        new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            UnixCreateMode = OwnerOnly,
            BufferSize = 1 << 16,
            Options = options,
        });
}

/// <param name="Format">Changes only if an older Mynah would misread the entries.</param>
/// <param name="Mynah">The Mynah version that wrote the backup.</param>
/// <param name="Created">When the tables were read.</param>
/// <param name="Migrations">The migrations that had been applied to the database.</param>
internal sealed record BackupManifest(int Format, string Mynah, DateTimeOffset Created, IReadOnlyList<int> Migrations);

/// <summary>What a backup holds.</summary>
/// <param name="Entries">The number of files, not counting this summary.</param>
/// <param name="Rows">The rows of all tables.</param>
/// <param name="Blobs">Logs and artifacts.</param>
/// <param name="MissingBlobs">The blobs that rows refer to but that were missing from the storage.</param>
/// <param name="Repositories">Git repositories.</param>
/// <param name="HasKey">Whether the backup includes the encryption key.</param>
public sealed record BackupSummary(
    long Entries,
    long Rows,
    long Blobs,
    long MissingBlobs,
    long Repositories,
    bool HasKey);

/// <summary>A backup or a restore was refused, and nothing was changed.</summary>
public sealed class BackupException(string message, Exception? cause = null) : Exception(message, cause);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(BackupManifest))]
[JsonSerializable(typeof(BackupSummary))]
[JsonSerializable(typeof(TableHeader))]
internal sealed partial class BackupJson : JsonSerializerContext;
