using Mynah.Runner.Files;

namespace Mynah.Runner.Tests.Files;

public sealed class RawNameTests
{
    [Fact]
    public void AnyBytes_ComeBackAsTheyWere()
    {
        // U+10080's second surrogate is among those that stand for bytes.
        byte[][] pieces = [[0x61], [0xE9], [0xC3, 0xA9], [0xF0, 0x90, 0x82, 0x80], [0xF0, 0x90], [0xED, 0xB2, 0x80]];
        var random = new Random(1);
        for (var round = 0; round < 500; round++)
        {
            byte[] bytes = [.. random.GetItems(pieces, random.Next(5)).SelectMany(piece => piece)];

            var name = RawName.Decode(bytes);

            Assert.Equal([.. bytes, 0], RawName.Encode(name));
            Assert.Equal(!System.Text.Unicode.Utf8.IsValid(bytes), RawName.IsRaw(name));
        }
    }
}
