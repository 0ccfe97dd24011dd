using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

internal sealed class Import(Site site, ImportKind kind, string path) : Expression(site)
{
    private Importer? _importer;
    private Thunk? _content;

    public override void Resolve(Resolver resolver, bool isTail) => _importer = resolver.Importer;

    protected override Value Compute(Meter meter, Scope scope) =>
        (_content ??= _importer!.Import(Site.Source.Path, path, kind)).Force(meter);
}
