namespace Mynah.Pipelines.Patterns;

/// <summary>A pattern in .NET's syntax, with its characters left as sets until all of them are known.</summary>
internal sealed class Re2Translation
{
    private readonly List<(string Syntax, CharacterSet? Set)> _pieces = [];

    public int Size { get; set; }

    public IEnumerable<CharacterSet> Sets => _pieces.Select(piece => piece.Set).OfType<CharacterSet>();

    public void Write(string syntax) => _pieces.Add((syntax, null));

    public void Write(CharacterSet set) => _pieces.Add(("", set));

    public string ToDotNet(Re2Alphabet alphabet) =>
        string.Concat(_pieces.Select(piece => piece.Set is null ? piece.Syntax : alphabet.Spell(piece.Set)));
}
