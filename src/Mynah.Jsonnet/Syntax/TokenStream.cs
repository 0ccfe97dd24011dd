namespace Mynah.Jsonnet.Syntax;

/// <summary>The tokens of a file, with one token of lookahead. Each token is charged when it is read.</summary>
internal sealed class TokenStream(Meter meter, SourceText source)
{
    private const int StepsPerToken = 4;

    private readonly Lexer _lexer = new(source);
    private Token? _next;

    /// <summary>The current token. There is none before the first <see cref="Take"/>.</summary>
    public Token Current { get; private set; }

    public Token Next => _next ??= _lexer.Next();

    /// <summary>The function, field or local that is being read.</summary>
    public string? Context { get; set; }

    public Site Here => new(source, Current.Offset, Context);

    public bool At(TokenKind kind) => Current.Kind == kind;

    public Token Take()
    {
        meter.Spend(StepsPerToken);
        meter.Allocate(Bytes.Token);
        var taken = Current;
        Current = Next;
        _next = null;
        return taken;
    }

    public bool Skip(TokenKind kind)
    {
        var found = At(kind);
        if (found)
        {
            Take();
        }

        return found;
    }

    public void Expect(TokenKind kind)
    {
        if (!Skip(kind))
        {
            throw Unexpected($"\"{TokenText.Of(kind)}\"");
        }
    }

    public string ExpectName() => At(TokenKind.Identifier) ? Take().Text : throw Unexpected("a name");

    /// <summary>Takes the comma after an item of a list, which only the last item may lack.</summary>
    public void EndItem(TokenKind closer)
    {
        if (!Skip(TokenKind.Comma) && !At(closer) && !At(TokenKind.For))
        {
            throw Unexpected($"\",\" or \"{TokenText.Of(closer)}\"");
        }
    }

    public JsonnetException Unexpected(string expected)
    {
        var found = Current.Kind switch
        {
            TokenKind.End => "the end of the file",
            TokenKind.String => "a string",
            TokenKind.TextBlock => "a text block",
            _ => $"\"{Current.Text}\"",
        };
        return new JsonnetException($"expected {expected}, but found {found}", Here);
    }
}
