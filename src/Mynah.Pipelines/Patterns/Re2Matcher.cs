namespace Mynah.Pipelines.Patterns;

/// <summary>
/// Runs a program by simulating an NFA. No instruction runs twice at one position in the text, so the work is bounded
/// by the program's length times the text's length.
/// </summary>
internal sealed class Re2Matcher(Re2Instruction[] code, string text)
{
    private const int Nothing = -1;

    private readonly int[] _ranAtStep = new int[code.Length];
    private Stack<int> _now = new();
    private Stack<int> _next = new();

    public bool Search()
    {
        var (at, before) = (0, Nothing);
        for (var step = 1; ; step++)
        {
            var character = at < text.Length ? CodePoints.Take(text, ref at) : Nothing;

            // A match may start anywhere.
            _now.Push(0);
            if (ReachesEnd(step, before, character))
            {
                return true;
            }

            if (character == Nothing)
            {
                return false;
            }

            (_now, _next, before) = (_next, _now, character);
        }
    }

    private bool ReachesEnd(int step, int before, int character)
    {
        while (_now.TryPop(out var index))
        {
            if (index == code.Length)
            {
                return true;
            }

            if (_ranAtStep[index] != step)
            {
                _ranAtStep[index] = step;
                Run(index, before, character);
            }
        }

        return false;
    }

    private void Run(int index, int before, int character)
    {
        var (operation, distance, set) = code[index];
        switch (operation)
        {
            case Re2Operation.Take when set!.Contains(character):
                _next.Push(index + 1);
                break;
            case Re2Operation.Fork:
                _now.Push(index + 1);
                _now.Push(index + distance);
                break;
            case Re2Operation.Jump:
                _now.Push(index + distance);
                break;
            case Re2Operation.TextStart when before is Nothing:
            case Re2Operation.TextEnd when character is Nothing:
            case Re2Operation.LineStart when before is Nothing or '\n':
            case Re2Operation.LineEnd when character is Nothing or '\n':
            case Re2Operation.WordBoundary when IsWord(before) != IsWord(character):
            case Re2Operation.NoWordBoundary when IsWord(before) == IsWord(character):
                _now.Push(index + 1);
                break;
        }
    }

    private static bool IsWord(int character) =>
        character is '_' or (>= '0' and <= '9') or (>= 'A' and <= 'Z') or (>= 'a' and <= 'z');
}
