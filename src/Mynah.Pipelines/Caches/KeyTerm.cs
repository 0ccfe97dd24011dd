namespace Mynah.Pipelines.Caches;

/// <summary>A part of a key template that yields text.</summary>
internal abstract record KeyTerm;

internal sealed record KeyText(string Text) : KeyTerm;

internal sealed record KeyCall(KeyFunction Function, IReadOnlyList<KeyTerm> Arguments, int Offset) : KeyTerm;
