using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Syntax;

/// <summary>Reads arrays and objects, and their comprehensions.</summary>
internal sealed class CollectionParser(TokenStream tokens, Parser parser, FunctionParser functions)
{
    public Expression ReadArray()
    {
        var site = tokens.Here;
        tokens.Expect(TokenKind.OpenBracket);
        List<Expression> items = [];
        while (!tokens.Skip(TokenKind.CloseBracket))
        {
            items.Add(parser.ReadExpression());
            tokens.EndItem(TokenKind.CloseBracket);
            if (items.Count == 1 && tokens.At(TokenKind.For))
            {
                return new ArrayComprehension(site, items[0], ReadClauses(TokenKind.CloseBracket));
            }
        }

        return new ArrayLiteral(site, [.. items]);
    }

    public ObjectLiteral ReadObject()
    {
        var site = tokens.Here;
        tokens.Expect(TokenKind.OpenBrace);
        List<FieldDefinition> fields = [];
        List<Binding> locals = [];
        List<Assertion> assertions = [];
        HashSet<string> plainNames = [];
        while (!tokens.Skip(TokenKind.CloseBrace))
        {
            if (tokens.At(TokenKind.For))
            {
                return fields is [{ Visibility: Visibility.Inherited }] && plainNames.Count + assertions.Count == 0
                    ? new ObjectLiteral(site, [.. fields], [.. locals], [], ReadClauses(TokenKind.CloseBrace))
                    : throw new JsonnetException(
                        "an object comprehension must have one field, written [name]: value, and no assert", site);
            }

            if (tokens.Skip(TokenKind.Local))
            {
                locals.Add(functions.ReadBinding());
            }
            else if (tokens.At(TokenKind.Assert))
            {
                assertions.Add(parser.ReadAssertion());
            }
            else
            {
                fields.Add(ReadField(plainNames));
            }

            tokens.EndItem(TokenKind.CloseBrace);
        }

        return new ObjectLiteral(site, [.. fields], [.. locals], [.. assertions], null);
    }

    private FieldDefinition ReadField(HashSet<string> plainNames)
    {
        var site = tokens.Here;
        var plainName = tokens.At(TokenKind.OpenBracket) ? null : ReadPlainName(plainNames);
        var name = plainName is null ? ReadComputedName() : new Literal(site, new StringValue(plainName));
        var parameters = tokens.At(TokenKind.OpenParenthesis) ? functions.ReadParameters() : null;
        var addsToSuper = tokens.Skip(TokenKind.Plus);
        if (addsToSuper && parameters is not null)
        {
            throw new JsonnetException("a method cannot be declared with +:", site);
        }

        var visibility = ReadVisibility();
        var body = parameters is null
            ? parser.ReadExpression(plainName is null ? "computed field" : $"field \"{plainName}\"")
            : functions.ReadBody(site, plainName ?? "anonymous", parameters);
        return new FieldDefinition(name, visibility, addsToSuper, body);
    }

    private string ReadPlainName(HashSet<string> taken)
    {
        if (tokens.Current.Kind is not (TokenKind.Identifier or TokenKind.String or TokenKind.TextBlock))
        {
            throw tokens.Unexpected("the name of a field or \"}\"");
        }

        return taken.Add(tokens.Current.Text)
            ? tokens.Take().Text
            : throw new JsonnetException($"field \"{tokens.Current.Text}\" is defined twice", tokens.Here);
    }

    private Expression ReadComputedName()
    {
        tokens.Expect(TokenKind.OpenBracket);
        var name = parser.ReadExpression();
        tokens.Expect(TokenKind.CloseBracket);
        return name;
    }

    private Visibility ReadVisibility()
    {
        var first = tokens.Current.Offset;
        tokens.Expect(TokenKind.Colon);
        if (tokens.Current.Offset != first + 1 || !tokens.Skip(TokenKind.Colon))
        {
            return Visibility.Inherited;
        }

        return tokens.Current.Offset == first + 2 && tokens.Skip(TokenKind.Colon)
            ? Visibility.Visible
            : Visibility.Hidden;
    }

    private Comprehension ReadClauses(TokenKind closer)
    {
        List<Clause> clauses = [];
        while (!tokens.Skip(closer))
        {
            Binding? variable = null;
            if (tokens.Skip(TokenKind.For))
            {
                var site = tokens.Here;
                variable = new Binding(tokens.ExpectName(), site, null);
                tokens.Expect(TokenKind.In);
            }
            else if (!tokens.Skip(TokenKind.If))
            {
                throw tokens.Unexpected($"\"for\", \"if\" or \"{TokenText.Of(closer)}\"");
            }

            clauses.Add(new Clause(variable, parser.ReadExpression()));
        }

        return new Comprehension([.. clauses]);
    }
}
