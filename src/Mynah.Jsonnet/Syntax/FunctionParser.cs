using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Syntax;

/// <summary>Reads parameters, arguments, and the bindings that may declare a function.</summary>
internal sealed class FunctionParser(TokenStream tokens, Parser parser)
{
    public FunctionLiteral ReadAnonymous(Site site) => ReadBody(site, "anonymous", ReadParameters());

    public FunctionLiteral ReadBody(Site site, string name, Binding[] parameters)
    {
        var title = $"function <{name}>";
        return new FunctionLiteral(site, title, parameters, parser.ReadExpression(title));
    }

    /// <summary><c>name = value</c> or <c>name(parameters) = body</c></summary>
    public Binding ReadBinding()
    {
        var site = tokens.Here;
        var name = tokens.ExpectName();
        var parameters = tokens.At(TokenKind.OpenParenthesis) ? ReadParameters() : null;
        tokens.Expect(TokenKind.Assign);
        var value = parameters is null ? parser.ReadExpression($"local <{name}>") : ReadBody(site, name, parameters);
        return new Binding(name, site, value);
    }

    public Binding[] ReadParameters()
    {
        tokens.Expect(TokenKind.OpenParenthesis);
        List<Binding> parameters = [];
        while (!tokens.Skip(TokenKind.CloseParenthesis))
        {
            var site = tokens.Here;
            var name = tokens.ExpectName();
            parameters.Add(new Binding(name, site, tokens.Skip(TokenKind.Assign) ? parser.ReadExpression() : null));
            tokens.EndItem(TokenKind.CloseParenthesis);
        }

        return [.. parameters];
    }

    public Call ReadCall(Expression target)
    {
        tokens.Expect(TokenKind.OpenParenthesis);
        List<Expression> arguments = [];
        List<string> names = [];
        while (!tokens.Skip(TokenKind.CloseParenthesis))
        {
            if (tokens.At(TokenKind.Identifier) && tokens.Next.Kind == TokenKind.Assign)
            {
                names.Add(tokens.Take().Text);
                tokens.Take();
            }
            else if (names.Count > 0)
            {
                throw new JsonnetException("an argument without a name cannot follow a named one", tokens.Here);
            }

            arguments.Add(parser.ReadExpression());
            tokens.EndItem(TokenKind.CloseParenthesis);
        }

        var site = target.Site with { IsCall = true };
        return new Call(site, target, [.. arguments], [.. names], tokens.Skip(TokenKind.TailStrict));
    }
}
