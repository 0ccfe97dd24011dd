using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>
/// What one trigger starts, stated as behaviour and not in a dialect's terms. It keeps what was filtered out, and
/// holds the names of secrets but never their values.
/// </summary>
/// <param name="Workflows">A workflow's id is its position here.</param>
public sealed record Plan(IReadOnlyList<Workflow> Workflows);

/// <summary>Why a workflow or a step does not run, and the line that said so.</summary>
public sealed record Skip(string Reason, SourceSpan? Source = null);
