namespace Mynah.Pipelines.Planning;

/// <summary>Configs come from strangers, so everything that one can make large has a bound.</summary>
public static class Limits
{
    public const int MaxFileBytes = 1024 * 1024;

    public const int MaxFiles = 500;

    /// <summary>All that one Jsonnet file imports.</summary>
    public const int MaxImportedBytes = 8 * 1024 * 1024;

    /// <summary>Lists and maps inside one another, and also <c>${}</c> inside <c>${}</c>.</summary>
    public const int MaxNesting = 64;

    /// <summary>The values in one file, each alias counted as a copy of what it names.</summary>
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

    /// <summary>How many errors are shown, and how many warnings.</summary>
    public const int MaxDiagnostics = 100;
}
