using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Supply;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Variables;

/// <param name="Account">How the value was chosen, or why the variable is empty.</param>
/// <param name="Source">Null if the variable is empty.</param>
internal sealed record Choice(EffectiveVariable Account, SecretSource? Source = null);

/// <summary>
/// Chooses a variable's value as Agola does. A miss at any stage leaves the variable empty, with no fallback to a later
/// value or an outer variable or secret, so a mistake never substitutes a production value.
/// </summary>
internal sealed class VariableChooser(SecretAccess access, string reference, bool isPullRequest)
{
    public List<Choice> ChooseAll(IEnumerable<Owned<StoredVariable>> variables) =>
        [.. variables.Where(variable => !variable.IsOverridden).Select(Choose)];

    private Choice Choose(Owned<StoredVariable> variable)
    {
        var values = variable.Row.ReadValues();
        var passed = values.Select(WhyNot).TakeWhile(reason => reason is not null).Cast<string>().ToList();
        var account = new EffectiveVariable
        {
            Name = variable.Row.Name,
            Level = variable.Scope.Level,
            Owner = variable.Scope.Path,
            HasValue = false,
            Passed = passed,
        };
        if (passed.Count == values.Count)
        {
            return new Choice(account with { Reason = "none of its values matches" });
        }

        var value = values[passed.Count];
        var name = value.SecretName!;
        account = account with { Index = passed.Count, SecretName = name, SecretVar = value.SecretVar };
        if (access.FindFrom(variable.Scope, name) is not { } secret)
        {
            return new Choice(account with { Reason = $"there is no secret {Quote(name)}" });
        }

        account = account with { SecretLevel = secret.Scope.Level, SecretOwner = secret.Scope.Path };
        var source = access.ForVariable(secret, value.SecretVar ?? StoredSecret.OnlyKey);
        return source.WhyNot(access.Event, guardedImage: null) is { } refusal
            ? new Choice(account with { Reason = $"the secret {Quote(name)} {refusal}" })
            : new Choice(account with { HasValue = true }, source);
    }

    private string? WhyNot(VariableValue value) =>
        value.When is { } when ? VariableChecks.Condition(when).Value.WhyNot(reference, isPullRequest) : null;
}
