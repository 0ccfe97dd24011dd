using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Caches;

/// <summary>A cache key in Go's template syntax, such as <c>go-{{ checksum "go.sum" }}</c>.</summary>
public sealed class KeyTemplate
{
    private const int MaxLength = 2048;
    private const int MaxKeyBytes = 512;

    private readonly string _template;
    private readonly IReadOnlyList<KeyTerm> _terms;

    private KeyTemplate(string template, IReadOnlyList<KeyTerm> terms) => (_template, _terms) = (template, terms);

    public static Parsed<KeyTemplate> Parse(string template)
    {
        if (template.Length > MaxLength)
        {
            return new Problem($"the key is longer than the limit of {MaxLength} characters");
        }

        try
        {
            return new KeyTemplate(template, new KeyParser(template).Parse());
        }
        catch (ProblemException refusal)
        {
            return refusal.Problem;
        }
    }

    /// <summary>
    /// The key may contain any character, so a store must escape or hash it before using it as a file name.
    /// </summary>
    public async Task<Parsed<string>> RenderAsync(KeyContext context, CancellationToken cancellationToken)
    {
        try
        {
            var key = string.Concat(await RenderAsync(_terms, context, cancellationToken));
            return Encoding.UTF8.GetByteCount(key) <= MaxKeyBytes
                ? key
                : new Problem($"the key comes to more than the limit of {MaxKeyBytes} bytes");
        }
        catch (ProblemException refusal)
        {
            return refusal.Problem;
        }
    }

    public override string ToString() => _template;

    private static async Task<List<string>> RenderAsync(
        IReadOnlyList<KeyTerm> terms, KeyContext context, CancellationToken cancellationToken)
    {
        List<string> texts = [];
        foreach (var term in terms)
        {
            if (term is not KeyCall call)
            {
                texts.Add(((KeyText)term).Text);
                continue;
            }

            var arguments = await RenderAsync(call.Arguments, context, cancellationToken);
            var result = await call.Function.Run(arguments, context, cancellationToken);
            texts.Add(result.IsGood(out var text, out var problem)
                ? text
                : throw new ProblemException($"{call.Function.Name}: {problem.Message}", call.Offset));
        }

        return texts;
    }
}
