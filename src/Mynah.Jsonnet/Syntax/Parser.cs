using System.Globalization;
using Mynah.Jsonnet.Evaluation;
using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Syntax;

/// <summary>Reads expressions, by precedence climbing.</summary>
internal sealed class Parser
{
    private const int UnaryPrecedence = 11;

    private readonly Meter _meter;
    private readonly TokenStream _tokens;
    private readonly FunctionParser _functions;
    private readonly CollectionParser _collections;
    private int _nesting;

    private Parser(Meter meter, TokenStream tokens)
    {
        _meter = meter;
        _tokens = tokens;
        _functions = new FunctionParser(tokens, this);
        _collections = new CollectionParser(tokens, this, _functions);
    }

    public static Expression Parse(Meter meter, SourceText source)
    {
        var tokens = new TokenStream(meter, source);
        try
        {
            tokens.Take();
            var program = new Parser(meter, tokens).ReadExpression();
            return tokens.At(TokenKind.End) ? program : throw tokens.Unexpected("the end of the file");
        }
        catch (JsonnetException exception) when (exception.Site is null)
        {
            throw new JsonnetException(exception.Message, tokens.Here);
        }
    }

    public Expression ReadExpression() => ReadOperations(1);

    /// <summary>Reads an expression whose errors are reported within <paramref name="context"/>.</summary>
    public Expression ReadExpression(string context)
    {
        var outer = _tokens.Context;
        _tokens.Context = context;
        var expression = ReadExpression();
        _tokens.Context = outer;
        return expression;
    }

    public Assertion ReadAssertion()
    {
        var site = _tokens.Here;
        _tokens.Expect(TokenKind.Assert);
        return new Assertion(site, ReadExpression(), _tokens.Skip(TokenKind.Colon) ? ReadExpression() : null);
    }

    private static int PrecedenceOf(TokenKind kind) => kind switch
    {
        TokenKind.Star or TokenKind.Slash or TokenKind.Percent => 10,
        TokenKind.Plus or TokenKind.Minus => 9,
        TokenKind.ShiftLeft or TokenKind.ShiftRight => 8,
        TokenKind.Less or TokenKind.LessOrEqual or TokenKind.Greater or TokenKind.GreaterOrEqual or TokenKind.In => 7,
        TokenKind.Equal or TokenKind.NotEqual => 6,
        TokenKind.Ampersand => 5,
        TokenKind.Caret => 4,
        TokenKind.Bar => 3,
        TokenKind.And => 2,
        TokenKind.Or => 1,
        _ => 0,
    };

    private Expression ReadOperations(int loosest)
    {
        if (++_nesting > Meter.MaxNesting)
        {
            throw new JsonnetException($"the source is nested beyond the limit of {Meter.MaxNesting} levels");
        }

        _meter.Enter();
        var left = ReadOperand();
        while (PrecedenceOf(_tokens.Current.Kind) is var precedence && precedence >= loosest)
        {
            var site = _tokens.Here;
            var symbol = _tokens.Take().Kind;
            var testsSuper = symbol == TokenKind.In
                && _tokens.Next.Kind is not (TokenKind.Dot or TokenKind.OpenBracket)
                && _tokens.Skip(TokenKind.Super);
            left = testsSuper
                ? new SuperLookup(site, left, isTest: true)
                : new Binary(site, symbol, left, ReadOperations(precedence + 1));
        }

        _meter.Leave();
        _nesting--;
        return left;
    }

    // The forms that start with a keyword reach as far to the right as they can, so nothing can follow them.
    private Expression ReadOperand()
    {
        var site = _tokens.Here;
        return _tokens.Current.Kind switch
        {
            TokenKind.Not or TokenKind.Tilde or TokenKind.Plus or TokenKind.Minus =>
                new Unary(site, _tokens.Take().Kind, ReadOperations(UnaryPrecedence)),
            TokenKind.Local => ReadLocal(site),
            TokenKind.If => ReadConditional(site),
            TokenKind.Assert => ReadGuarded(site),
            TokenKind.Import => ReadImport(site, ImportKind.Code),
            TokenKind.ImportStr => ReadImport(site, ImportKind.Text),
            TokenKind.ImportBin => ReadImport(site, ImportKind.Bytes),
            _ when _tokens.Skip(TokenKind.Function) => _functions.ReadAnonymous(site),
            _ when _tokens.Skip(TokenKind.Error) => new Raise(site, ReadExpression()),
            _ => ReadSuffixes(ReadPrimary(site)),
        };
    }

    private Local ReadLocal(Site site)
    {
        _tokens.Take();
        List<Binding> bindings = [];
        do
        {
            bindings.Add(_functions.ReadBinding());
        }
        while (_tokens.Skip(TokenKind.Comma));

        _tokens.Expect(TokenKind.Semicolon);
        return new Local(site, [.. bindings], ReadExpression());
    }

    private Conditional ReadConditional(Site site)
    {
        _tokens.Take();
        var condition = ReadExpression();
        _tokens.Expect(TokenKind.Then);
        var then = ReadExpression();
        return new Conditional(site, condition, then, _tokens.Skip(TokenKind.Else) ? ReadExpression() : null);
    }

    private Guarded ReadGuarded(Site site)
    {
        var assertion = ReadAssertion();
        _tokens.Expect(TokenKind.Semicolon);
        return new Guarded(site, assertion, ReadExpression());
    }

    private Import ReadImport(Site site, ImportKind kind)
    {
        _tokens.Take();
        if (!_tokens.At(TokenKind.String))
        {
            throw _tokens.Unexpected("a path in quotes");
        }

        var path = _tokens.Current.Text;
        return ReadExpression() is Literal
            ? new Import(site, kind, path)
            : throw new JsonnetException(
                "the path of an import cannot be computed; to use what it gives, write (import \"...\")", site);
    }

    private Expression ReadPrimary(Site site) => _tokens.Current.Kind switch
    {
        TokenKind.Identifier => new Variable(site, _tokens.Take().Text),
        TokenKind.Self or TokenKind.Dollar => new SelfReference(site, _tokens.Take().Text),
        TokenKind.Super => ReadSuper(site),
        TokenKind.OpenBrace => _collections.ReadObject(),
        TokenKind.OpenBracket => _collections.ReadArray(),
        TokenKind.OpenParenthesis => ReadEnclosed(TokenKind.CloseParenthesis),
        _ => ReadLiteral(site),
    };

    private Literal ReadLiteral(Site site)
    {
        var token = _tokens.Current;
        Value value = token.Kind switch
        {
            TokenKind.Null => NullValue.Instance,
            TokenKind.True or TokenKind.False => BooleanValue.Of(token.Kind == TokenKind.True),
            TokenKind.Number => new NumberValue(double.Parse(token.Text, CultureInfo.InvariantCulture)),
            TokenKind.String or TokenKind.TextBlock => new StringValue(token.Text),
            _ => throw _tokens.Unexpected("an expression"),
        };
        _tokens.Take();
        return new Literal(site, value);
    }

    private Expression ReadEnclosed(TokenKind closer)
    {
        _tokens.Take();
        var inner = ReadExpression();
        _tokens.Expect(closer);
        return inner;
    }

    private SuperLookup ReadSuper(Site site)
    {
        _tokens.Take();
        var key = _tokens.Current.Kind switch
        {
            TokenKind.Dot => ReadDottedName(),
            TokenKind.OpenBracket => ReadEnclosed(TokenKind.CloseBracket),
            _ => throw _tokens.Unexpected("\".\" or \"[\" after super"),
        };
        return new SuperLookup(site, key, isTest: false);
    }

    private Literal ReadDottedName()
    {
        _tokens.Take();
        return new Literal(_tokens.Here, new StringValue(_tokens.ExpectName()));
    }

    private Expression ReadSuffixes(Expression target)
    {
        while (true)
        {
            switch (_tokens.Current.Kind)
            {
                case TokenKind.Dot:
                    var name = ReadDottedName();
                    target = new Lookup(name.Site, target, name);
                    break;
                case TokenKind.OpenBracket:
                    target = ReadIndex(target);
                    break;
                case TokenKind.OpenParenthesis:
                    target = _functions.ReadCall(target);
                    break;
                case TokenKind.OpenBrace:
                    target = new Binary(_tokens.Here, TokenKind.Plus, target, _collections.ReadObject());
                    break;
                default:
                    return target;
            }
        }
    }

    private Expression ReadIndex(Expression target)
    {
        var site = _tokens.Here;
        _tokens.Take();
        var start = _tokens.At(TokenKind.Colon) ? null : ReadExpression();
        Expression result = _tokens.Skip(TokenKind.Colon)
            ? new Slice(site, target, start, ReadSlicePart(), _tokens.Skip(TokenKind.Colon) ? ReadSlicePart() : null)
            : new Lookup(site, target, start!);
        _tokens.Expect(TokenKind.CloseBracket);
        return result;
    }

    private Expression? ReadSlicePart() =>
        _tokens.Current.Kind is TokenKind.Colon or TokenKind.CloseBracket ? null : ReadExpression();
}
