using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Mynah.Server.Host;

namespace Mynah.Server.Tests.Host;

public sealed class AheadOfTimeTests
{
    /// <summary>
    /// Dapper's generator silently leaves a query that it cannot handle to Dapper's own methods, and expands lists with
    /// PackListParameters. Both pass every other test, and fail in the release, which cannot make code as it runs.
    /// </summary>
    [Fact]
    public void ServerAssembly_CallsNothingThatNeedsReflection()
    {
        var calls = CallsOf(typeof(MynahServer).Assembly.Location);

        Assert.Contains(calls, call => call.StartsWith("Dapper.", StringComparison.Ordinal));
        string[] forbidden = ["Dapper.SqlMapper.", "Dapper.DynamicParameters.", "System.Reflection.Emit."];
        Assert.Equal([], calls.Where(call => forbidden.Any(start => call.StartsWith(start, StringComparison.Ordinal))));
    }

    private static List<string> CallsOf(string assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly));
        var metadata = file.GetMetadataReader();
        return
        [
            .. from member in metadata.MemberReferences.Select(metadata.GetMemberReference)
               where member.Parent.Kind == HandleKind.TypeReference
               let type = metadata.GetTypeReference((TypeReferenceHandle)member.Parent)
               select string.Join('.', new[] { type.Namespace, type.Name, member.Name }.Select(metadata.GetString)),
        ];
    }
}
