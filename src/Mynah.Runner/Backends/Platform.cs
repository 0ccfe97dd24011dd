using System.Runtime.InteropServices;

namespace Mynah.Runner.Backends;

/// <summary>An operating system and an architecture, spelled as in Go and in container images.</summary>
public sealed record Platform(string Os, string Architecture)
{
    public static Platform Host => new(
        OperatingSystem.IsMacOS() ? "darwin" : OperatingSystem.IsFreeBSD() ? "freebsd" : "linux",
        RuntimeInformation.OSArchitecture switch
        {
            System.Runtime.InteropServices.Architecture.X64 => "amd64",
            System.Runtime.InteropServices.Architecture.X86 => "386",
            var other => other.ToString().ToLowerInvariant(),
        });

    /// <summary>A 64-bit x86 processor also runs 32-bit images.</summary>
    public bool Runs(string architecture) =>
        architecture == Architecture || (architecture, Architecture) is ("386", "amd64");

    public override string ToString() => $"{Os}/{Architecture}";
}
