namespace Mynah.Pipelines.Planning;

/// <summary>Configs are untrusted, so everything that a config can make large has a limit.</summary>
public static class Limits
{
    public const int MaxFileBytes = 1024 * 1024;

    public const int MaxFiles = 500;

    /// <summary>The total size of one Jsonnet file's imports.</summary>
    public const int MaxImportedBytes = 8 * 1024 * 1024;

    /// <summary>The depth of nested lists and maps, and of <c>${}</c> inside <c>${}</c>.</summary>
    public const int MaxNesting = 64;

    /// <summary>The values in one file, counting each alias as a copy of its anchor.</summary>
    public const int MaxNodes = 250_000;

    /// <summary>The characters in one file once aliases and <c>${}</c> are expanded.</summary>
    public const int MaxExpandedCharacters = 8 * 1024 * 1024;

    /// <summary>The values in all files and matrix combinations together.</summary>
    public const int MaxPipelineNodes = 1_000_000;

    /// <summary>The characters in all files and matrix combinations together.</summary>
    public const int MaxPipelineCharacters = 32 * 1024 * 1024;

    public const int MaxWorkflows = 2_000;

    public const int MaxStepsInWorkflow = 1_000;

    public const int MaxSteps = 20_000;

    public const int MaxPatternLength = 4_096;

    /// <summary>The work of matching a pipeline's patterns: each pattern's length times its text's length.</summary>
    public const long MaxPatternWork = 500_000_000;

    /// <summary>The caches of one workflow, and the paths of one cache.</summary>
    public const int MaxCacheItems = 100;

    public const int MaxRetries = 100;

    /// <summary>The identity tokens of one step, and the audiences of one token.</summary>
    public const int MaxIdTokens = 10;

    public const int MaxAudienceLength = 512;

    public const int MaxIdTokenMinutes = 120;

    /// <summary>The number of errors that are shown. Warnings have the same limit.</summary>
    public const int MaxDiagnostics = 100;
}
