using Mynah.Pipelines.Expressions;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Caches;

/// <summary>Parses the subset of Go templates that keys use: calls, strings, pipes, parentheses and comments.</summary>
internal sealed class KeyParser(string template)
{
    private const int MaxNesting = 16;

    private static readonly char[] Spaces = [' ', '\t', '\r', '\n'];

    private int _at;

    private ReadOnlySpan<char> Rest => template.AsSpan(_at);

    public List<KeyTerm> Parse()
    {
        List<KeyTerm> terms = [];
        while (Rest.IndexOf("{{") is >= 0 and var length)
        {
            var text = template.Substring(_at, length);
            var open = _at + length;
            _at = open + 2;

            // The dash trims whitespace only if a space follows it.
            var trims = Rest is ['-', ' ' or '\t' or '\r' or '\n', ..];
            _at += trims ? 1 : 0;
            terms.Add(new KeyText(trims ? text.TrimEnd(Spaces) : text));
            SkipSpaces();
            terms.Add(SkipComment() ? new KeyText("") : ReadPipeline(depth: 0));
            ReadClose(open);
        }

        terms.Add(new KeyText(template[_at..]));
        return terms;
    }

    private bool SkipComment()
    {
        if (!Rest.StartsWith("/*"))
        {
            return false;
        }

        var length = Rest[2..].IndexOf("*/");
        _at += length >= 0 ? length + 4 : throw new ProblemException("the comment is never closed", _at);
        SkipSpaces();
        return true;
    }

    private void ReadClose(int open)
    {
        if (Spaces.Contains(template[_at - 1]) && Take("-}}"))
        {
            SkipSpaces();
        }
        else if (!Take("}}"))
        {
            throw Rest.Contains("}}", StringComparison.Ordinal)
                ? new ProblemException($"expected \"}}}}\", not \"{Rest[0]}\"", _at)
                : new ProblemException("\"{{\" is never closed", open);
        }
    }

    private KeyTerm ReadPipeline(int depth)
    {
        if (depth > MaxNesting)
        {
            throw new ProblemException($"parentheses nest deeper than the limit of {MaxNesting}", _at);
        }

        var term = StartsName() ? ReadCall(depth, piped: null) : ReadOperand(depth);
        while (Take("|"))
        {
            SkipSpaces();
            term = StartsName()
                ? ReadCall(depth, term)
                : throw new ProblemException("a function must follow \"|\"", _at);
        }

        return term;
    }

    private KeyCall ReadCall(int depth, KeyTerm? piped)
    {
        var start = _at;
        var function = ReadFunction();
        List<KeyTerm> arguments = [];
        while (StartsName() || Rest is ['"' or '`' or '\'' or '(' or '.' or '$', ..])
        {
            arguments.Add(ReadOperand(depth));
        }

        return Call(function, piped is null ? arguments : [.. arguments, piped], start);
    }

    private KeyTerm ReadOperand(int depth)
    {
        var start = _at;
        KeyTerm term;
        if (StartsName())
        {
            term = Call(ReadFunction(), [], start);
        }
        else if (Rest is ['"' or '`', ..])
        {
            term = new KeyText(StringLiteral.Read(template, ref _at));
        }
        else if (Take("("))
        {
            SkipSpaces();
            term = ReadPipeline(depth + 1);
            if (!Take(")"))
            {
                throw new ProblemException("\"(\" is never closed", start);
            }
        }
        else
        {
            throw Rest is ['.' or '$', ..]
                ? new ProblemException("a key has no fields or template variables; use env \"NAME\"", start)
                : new ProblemException("expected a function, or text in double quotes", start);
        }

        SkipSpaces();
        return term;
    }

    private KeyFunction ReadFunction()
    {
        var start = _at;
        while (Rest is [var letter, ..] && (char.IsAsciiLetterOrDigit(letter) || letter == '_'))
        {
            _at++;
        }

        var name = template[start.._at];
        SkipSpaces();
        return KeyFunction.All.FirstOrDefault(function => function.Name == name) ?? throw new ProblemException(
            $"unknown function \"{name}\"; a key has {string.Join(", ", KeyFunction.All.Select(known => known.Name))}",
            start);
    }

    private static KeyCall Call(KeyFunction function, List<KeyTerm> arguments, int offset)
    {
        if (arguments.Count >= function.MinArguments && arguments.Count <= function.MaxArguments)
        {
            return new(function, arguments, offset);
        }

        var wanted = function.MaxArguments switch
        {
            0 => "no arguments",
            1 => "one argument",
            _ => "one or more arguments",
        };
        throw new ProblemException($"{function.Name} takes {wanted}, not {arguments.Count}", offset);
    }

    private bool StartsName() => Rest is [var letter, ..] && char.IsAsciiLetter(letter);

    private bool Take(string text)
    {
        var found = Rest.StartsWith(text);
        _at += found ? text.Length : 0;
        return found;
    }

    private void SkipSpaces() => _at = template.Length - Rest.TrimStart(Spaces).Length;
}
