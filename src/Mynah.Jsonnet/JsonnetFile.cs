namespace Mynah.Jsonnet;

/// <param name="Path">Identifies the file: in the cache of imports, in <c>std.thisFile</c> and in messages.</param>
/// <param name="Content">UTF-8, unless the file is only read by <c>importbin</c>.</param>
public sealed record JsonnetFile(string Path, ReadOnlyMemory<byte> Content);
