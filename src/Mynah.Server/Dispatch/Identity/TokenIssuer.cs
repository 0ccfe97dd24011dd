using System.Buffers;
using System.Text.Json;
using Mynah.Pipelines.Plans;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Identity;

/// <summary>Signs the tokens that a step's stored plan requests. The agent cannot choose any claim.</summary>
internal sealed class TokenIssuer(Database database, SigningKeys keys, Sealer sealer, Site site)
{
    // OpenID Connect Core, section 2.
    private const int MaxSubjectLength = 255;

    // Backdates tokens, so a service whose clock is slightly behind still accepts them.
    private const int SecondsOfSkew = 60;

    /// <summary>Returns the tokens by name.</summary>
    public async Task<Dictionary<string, string>> SignAsync(HeldWorkflow held, int position)
    {
        var (step, identity) = await FindAsync(held, position);
        if (identity.Subject.Length > MaxSubjectLength)
        {
            throw Errors.Unprocessable(
                $"the identity token's subject passes the limit of {MaxSubjectLength} characters: {identity.Subject}");
        }

        var key = await keys.CurrentAsync();
        return IdTokenPart.Of(step).ToDictionary(one => one.Name, one => key.Sign(Write(one, identity), sealer));
    }

    private Task<(Step, StepIdentity)> FindAsync(HeldWorkflow held, int position) => database.ReadAsync(async db =>
    {
        var definition = await db.ExecuteScalarAsync<string?>(
            """
            SELECT definition_json FROM workflow_data JOIN workflows ON id = workflow_id
            WHERE id = @Id AND NOT must_stop
            """,
            new { held.Id });
        if (definition is null
            || await db.FindPipelineAsync(held.PipelineId) is not { } pipeline
            || await db.FindRepositoryAsync(held.RepositoryId) is not { } repository)
        {
            throw Errors.Conflict("a workflow that was cancelled or has ended gets no identity token");
        }

        var workflow = StoredJson.Read<Workflow>(definition);
        return workflow.Steps.ElementAtOrDefault(position) is { Skip: null } step && IdTokenPart.Of(step).Count > 0
            ? (step, new StepIdentity(repository, pipeline, workflow.Name, step.Name))
            : throw Errors.NotFound("such step that runs and asks for identity tokens");
    });

    private ReadOnlySpan<byte> Write(IdTokenPart token, StepIdentity identity)
    {
        var now = database.Now / 1000;
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("iss", site.Url);
            json.WriteString("sub", identity.Subject);
            WriteAudiences(json, token.Audiences);
            json.WriteNumber("iat", now);
            json.WriteNumber("nbf", now - SecondsOfSkew);
            json.WriteNumber("exp", now + (long)token.Lifetime.TotalSeconds);
            json.WriteString("jti", Guid.NewGuid());
            foreach (var (name, value) in identity.Claims)
            {
                json.WriteString(name, value);
            }

            json.WriteEndObject();
        }

        return bytes.WrittenSpan;
    }

    private static void WriteAudiences(Utf8JsonWriter json, IReadOnlyList<string> audiences)
    {
        if (audiences is [var only])
        {
            json.WriteString("aud", only);
            return;
        }

        json.WriteStartArray("aud");
        foreach (var audience in audiences)
        {
            json.WriteStringValue(audience);
        }

        json.WriteEndArray();
    }
}
