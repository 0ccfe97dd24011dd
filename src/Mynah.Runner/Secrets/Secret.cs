namespace Mynah.Runner.Secrets;

/// <summary>A value that cannot be printed or serialised by accident.</summary>
public sealed class Secret(string value)
{
    public const string Mask = "********";

    public string Reveal() => value;

    public override string ToString() => Mask;
}
