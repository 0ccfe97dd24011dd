using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Reports;

/// <summary>The results of the tests that steps ran.</summary>
internal sealed class ReportsFeature : Feature
{
    public override void MapRoutes(IEndpointRouteBuilder routes) => routes
        .MapGet(
            PipelinesFeature.One + "/reports",
            (Pipeline pipeline, Database database) => database.ReadAsync(db => db.ReportsAsync(pipeline.Id)))
        .Allow(Audience.RepositoryReaders);
}
