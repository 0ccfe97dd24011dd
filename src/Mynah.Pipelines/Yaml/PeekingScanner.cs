using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace Mynah.Pipelines.Yaml;

/// <summary>
/// Keeps a token until the parser consumes it. YamlDotNet's parser peeks twice after an anchored scalar in braces, and
/// its own scanner then loses the comma in <c>{a: &amp;x b, c: d}</c>.
/// </summary>
internal sealed class PeekingScanner(string text) : IScanner
{
    private readonly Scanner _scanner = new(new StringReader(text));
    private bool _hasToken;

    public Mark CurrentPosition => _scanner.CurrentPosition;

    public Token? Current => _scanner.Current;

    public bool MoveNext()
    {
        if (_hasToken)
        {
            ConsumeCurrent();
        }

        return MoveNextWithoutConsuming();
    }

    public bool MoveNextWithoutConsuming() =>
        _hasToken = (_hasToken && Current is not StreamEnd) || _scanner.MoveNextWithoutConsuming();

    public void ConsumeCurrent()
    {
        _scanner.ConsumeCurrent();
        _hasToken = false;
    }
}
