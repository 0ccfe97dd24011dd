namespace Mynah.Server.Admin.Doctor;

using Directory = System.IO.Directory;

/// <summary>Writes, reads and deletes a small file in the storage for logs and artifacts.</summary>
internal sealed class StorageCheck(ServerOptions options, DataFolder folder)
{
    private const string Subject = "storage";

    /// <summary>Checks a folder or, if it does not exist yet, its nearest existing parent.</summary>
    public static Finding OfFolder(string subject, string path, string option)
    {
        var nearest = path;
        while (!Path.Exists(nearest))
        {
            nearest = Path.GetDirectoryName(nearest)!;
        }

        try
        {
            var probe = Path.Combine(nearest, $".doctor-{Guid.NewGuid():N}");
            using (var file = File.Create(probe, bufferSize: 1, FileOptions.DeleteOnClose))
            {
                file.WriteByte(0);
                file.Flush(flushToDisk: true);
            }

            var free = new DriveInfo(nearest).AvailableFreeSpace / 1e9;
            return new Finding(subject, $"{path}{(nearest == path ? "" : " (not made yet)")}, {free:0.0} GB free");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var why = Directory.Exists(nearest) ? error.Cause() : "it is not a folder";
            return new Finding(
                subject,
                $"cannot write in {nearest}: {why}",
                $"run this as the server's user, give that user a folder with room, or name another with {option}");
        }
    }

    /// <param name="mark">The installation marker of a shared database; null for SQLite.</param>
    /// <param name="cancel">Stops the calls to a bucket.</param>
    public async Task<Finding> RunAsync(string? mark, CancellationToken cancel)
    {
        IBlobStore? blobs = null;
        try
        {
            blobs = options.OpenStorage(folder, options.Clock);
            var finding = blobs is FolderBlobStore
                ? OfFolder(Subject, options.StorageFolder ?? folder.Blobs, "--storage")
                : await OfBucketAsync(blobs, cancel);
            if (finding.Remedy is null && mark is not null)
            {
                await new InstallationMarker(folder.Repositories, blobs).CheckAsync(mark);
            }

            return finding;
        }
        catch (StartupException error)
        {
            return new Finding(Subject, error.Message, "give this the options that the running servers have");
        }
        catch (IOException error)
        {
            return new Finding(
                Subject,
                error.Message,
                "check that the bucket exists, the endpoint and region in --storage, and that the AWS credentials may "
                + "list, get, put and delete");
        }
        finally
        {
            (blobs as IDisposable)?.Dispose();
        }
    }

    private static async Task<Finding> OfBucketAsync(IBlobStore blobs, CancellationToken cancel)
    {
        var name = $"doctor-{Guid.NewGuid():N}";
        await blobs.CreateAsync(name, blob => blob.WriteAsync(new byte[] { 1 }, cancel).AsTask(), cancel);
        try
        {
            await using var blob = await blobs.OpenAsync(name, cancel);
            return blob?.Length == 1 && await blobs.ListAsync(name, cancel) is [_]
                ? new Finding(Subject, $"{blobs}")
                : throw new IOException($"{blobs} has lost what was just written to it");
        }
        finally
        {
            await blobs.DeleteAsync(name, CancellationToken.None);
        }
    }
}
