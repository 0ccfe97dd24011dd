using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>
/// Parses an expression by precedence climbing. Each term checks its operands' types when it is created.
/// </summary>
internal sealed class Parser(Lexer tokens, Names names)
{
    private const int MaxNesting = 64;
    private const int Comparison = 3;
    private const int Negation = 6;
    private const int Sign = 8;
    private const int Power = 9;

    private int _nesting;

    public Term Parse()
    {
        var term = ReadSequence();
        return tokens.Peek().Kind == TokenKind.End ? term : throw tokens.Expected("an operator");
    }

    private static int Precedence(string symbol) => symbol switch
    {
        "||" or "or" => 1,
        "&&" or "and" => 2,
        "==" or "!=" => Comparison,
        _ when IsOrdering(symbol) || IsNegatable(symbol) => Comparison,
        ".." => 4,
        "+" or "-" => 5,
        "*" or "/" or "%" => 7,
        "**" or "^" => Power,
        "??" => 10,
        _ => 0,
    };

    private static bool IsOrdering(string symbol) => symbol is "<" or "<=" or ">" or ">=";

    private static bool IsNegatable(string symbol) =>
        symbol is "in" or "matches" or "contains" or "startsWith" or "endsWith";

    /// <summary>Reads expressions separated by semicolons. The last expression gives the value.</summary>
    private Term ReadSequence()
    {
        List<Term> terms = [ReadExpression()];
        while (tokens.Take(";") && tokens.Peek().Kind != TokenKind.End)
        {
            terms.Add(ReadExpression());
        }

        var last = terms[^1];
        return terms.Count == 1
            ? last
            : new(last.Kinds, last.Offset, terms, scope => terms.ConvertAll(term => term.Evaluate(scope))[^1]);
    }

    private Term ReadExpression() => Nested(() => tokens.Peek().Text switch
    {
        "let" => ReadLet(),
        "if" => ReadIf(),
        _ => ReadConditional(),
    });

    private Term Nested(Func<Term> read)
    {
        if (++_nesting > MaxNesting)
        {
            throw new ProblemException(
                $"the expression nests deeper than the limit of {MaxNesting}", tokens.Peek().Offset);
        }

        var term = read();
        _nesting--;
        return term;
    }

    private Term ReadLet()
    {
        tokens.Take();
        var name = tokens.ExpectName();
        tokens.Expect("=");
        var value = ReadExpression();
        tokens.Expect(";");
        var slot = names.Bind(name.Text, value.Kinds);
        var body = ReadSequence();
        names.Unbind(1);
        return new(body.Kinds, body.Offset, [value, body], scope =>
        {
            scope.Slots[slot] = value.Evaluate(scope);
            return body.Evaluate(scope);
        });
    }

    private Term ReadIf()
    {
        tokens.Take();
        var condition = ReadExpression();
        var then = ReadEnclosed("{", "}");
        tokens.Expect("else");
        return Operators.Choose(condition, then, tokens.Peek().Text == "if" ? Nested(ReadIf) : ReadEnclosed("{", "}"));
    }

    private Term ReadEnclosed(string open, string close)
    {
        tokens.Expect(open);
        var term = ReadSequence();
        tokens.Expect(close);
        return term;
    }

    private Term ReadConditional()
    {
        var term = ReadOperators(1);
        while (tokens.Take("|"))
        {
            term = ReadOperators(1, ReadPostfix(ReadCall(tokens.ExpectName(), [term])));
        }

        if (!tokens.Take("?"))
        {
            return term;
        }

        var then = tokens.Peek().Text == ":" ? term : ReadExpression();
        tokens.Expect(":");
        return Operators.Choose(term, then, ReadExpression());
    }

    private Term ReadOperators(int loosest, Term? first = null)
    {
        var left = first ?? ReadUnary();
        Term? middle = null;
        while (true)
        {
            var negated = tokens.Peek().Text == "not" && IsNegatable(tokens.Peek(1).Text);
            var precedence = negated ? Comparison : Precedence(tokens.Peek().Text);
            if (precedence < loosest)
            {
                return left;
            }

            Token? not = negated ? tokens.Take() : null;
            var symbol = tokens.Take();
            var right = precedence == Power ? Nested(() => ReadOperators(Power)) : ReadOperators(precedence + 1);

            // "1 < x < 3" is two comparisons that share the middle operand.
            left = middle is not null && IsOrdering(symbol.Text)
                ? Operators.Binary(symbol with { Text = "&&" }, left, Operators.Binary(symbol, middle, right))
                : Operators.Binary(symbol, left, right);
            left = not is null ? left : Operators.Unary(not.Value, left);
            middle = IsOrdering(symbol.Text) ? right : null;
        }
    }

    private Term ReadUnary() => tokens.Peek().Text switch
    {
        "not" or "!" => Operators.Unary(tokens.Take(), Nested(() => ReadOperators(Negation))),
        "-" or "+" => Operators.Unary(tokens.Take(), Nested(() => ReadOperators(Sign))),
        _ => ReadPostfix(ReadPrimary()),
    };

    private Term ReadPrimary()
    {
        var token = tokens.Peek();
        return token switch
        {
            { Kind: TokenKind.Literal } => Term.Literal(tokens.Take().Value, token.Offset),
            { Text: "true" or "false" } => Term.Literal(tokens.Take().Text == "true", token.Offset),
            { Text: "nil" } => Term.Literal(null, tokens.Take().Offset),
            { Text: "(" } => ReadEnclosed("(", ")"),
            { Text: "[" } => Access.Array(tokens.Take().Offset, ReadList("]", ReadExpression)),
            { Text: "{" } => Access.Map(tokens.Take().Offset, ReadList("}", ReadPair)),
            { Text: "." } => names.Resolve("#", token.Offset),
            { Text: "::" } when tokens.Take("::") => ReadCall(tokens.ExpectName(), []),
            { Text: "$env" } when tokens.Peek(1).Text is "." or "?." or "[" =>
                Access.Variable(tokens.Take().Offset, ReadVariableName()),
            { Text: ['#', ..] } => names.Resolve(tokens.Take().Text, token.Offset),
            { Kind: TokenKind.Name } when Precedence(token.Text) == 0 => tokens.Peek(1).Text == "("
                ? ReadCall(tokens.Take(), [])
                : names.Resolve(tokens.Take().Text, token.Offset),
            _ => throw tokens.Expected("a value"),
        };
    }

    private Term ReadVariableName() =>
        (tokens.Take(".") || tokens.Take("?.")) && tokens.Peek().Text != "[" ? ReadName() : ReadEnclosed("[", "]");

    private Term ReadName()
    {
        var name = tokens.ExpectName();
        return Term.Literal(name.Text, name.Offset);
    }

    private (Term Key, Term Value) ReadPair()
    {
        var key = tokens.Peek().Kind == TokenKind.Name ? ReadName() : Nested(() => ReadOperators(1));
        tokens.Expect(":");
        return (key, ReadExpression());
    }

    private List<T> ReadList<T>(string close, Func<T> read)
    {
        List<T> items = [];
        while (!tokens.Take(close))
        {
            items.Add(read());
            if (!tokens.Take(",") && tokens.Peek().Text != close)
            {
                throw tokens.Expected($"\",\" or \"{close}\"");
            }
        }

        return items;
    }

    private Term ReadPostfix(Term target)
    {
        while (tokens.Peek().Text is "." or "?." or "[")
        {
            var symbol = tokens.Take();
            if (symbol.Text == "?.")
            {
                // Nil short-circuits the rest of the chain, so the rest is parsed as a separate term.
                var slot = names.NewSlot();
                var present = Term.Slot(slot, Kinds.Any, target.Offset);
                var rest = Nested(() => ReadPostfix(ReadAccess(present, bracket: tokens.Take("["))));
                return Access.UnlessNil(target, slot, rest);
            }

            target = ReadAccess(target, bracket: symbol.Text == "[");
        }

        return target;
    }

    private Term ReadAccess(Term target, bool bracket)
    {
        if (!bracket)
        {
            var name = tokens.ExpectName();
            return tokens.Take("(")
                ? Functions.CallMethod(target, name, ReadList(")", ReadExpression))
                : Access.Item(target, Term.Literal(name.Text, name.Offset));
        }

        var from = tokens.Peek().Text == ":" ? null : ReadExpression();
        var term = tokens.Take(":")
            ? Access.Slice(target, from, tokens.Peek().Text == "]" ? null : ReadExpression())
            : Access.Item(target, from!);
        tokens.Expect("]");
        return term;
    }

    private Term ReadCall(Token name, List<Term> arguments)
    {
        tokens.Expect("(");
        var loops = Loops.Has(name.Text);
        Predicate? predicate = null;
        var position = arguments.Count;
        arguments.AddRange(ReadList(")", () =>
            position++ == 1 && loops ? (predicate = ReadPredicate(name.Text)).Body : ReadExpression()));
        return loops ? Loops.Call(name, arguments, predicate) : Functions.Call(name, arguments);
    }

    private Predicate ReadPredicate(string function)
    {
        var item = names.Bind("#", Kinds.Any);
        var index = names.Bind("#index", Kinds.Int);
        int? total = function == "reduce" ? names.Bind("#acc", Kinds.Any) : null;
        var body = tokens.Peek().Text == "{" ? ReadEnclosed("{", "}") : ReadExpression();
        names.Unbind(total is null ? 2 : 3);
        return new(body, item, index, total);
    }
}
