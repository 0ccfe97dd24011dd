namespace Mynah.Jsonnet;

/// <summary>A value from outside the program: a string, or Jsonnet code that is evaluated when first used.</summary>
public sealed record JsonnetArgument(string Name, string Text, bool IsCode);
