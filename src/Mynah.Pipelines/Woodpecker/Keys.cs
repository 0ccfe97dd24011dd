namespace Mynah.Pipelines.Woodpecker;

/// <summary>The keys that each map may have. A test checks the JSON Schema against these lists.</summary>
internal static class Keys
{
    public static readonly string[] Workflow =
    [
        "steps", "services", "clone", "skip_clone", "when", "matrix", "variables", "workspace", "labels", "depends_on",
        "runs_on", "concurrency", "name", "cache", "artifacts", "approval", "interruptible", "notify", "$schema",
        "pipeline", "platform", "branches", "networks", "volumes", "permissions",
    ];

    public static readonly string[] ResourceLimits =
        ["mem_limit", "memswap_limit", "shm_size", "cpu_quota", "cpu_shares", "cpuset"];

    public static readonly string[] Step =
    [
        "name", "image", "pull", "commands", "entrypoint", "directory", "environment", "settings", "when", "depends_on",
        "failure", "detach", "ready", "timeout", "retries", "ports", "backend_options", "privileged", "volumes",
        "temp_volumes", "devices", "tmpfs", "dns", "dns_search", "extra_hosts", "network_mode",
        "reports", "id_tokens", "secrets", "group", .. ResourceLimits,
    ];

    public static readonly string[] Condition =
    [
        "event", "branch", "ref", "repo", "instance", "platform", "cron", "path", "matrix", "status", "local",
        "evaluate", "environment", "task",
    ];

    public static readonly string[] Patterns = ["include", "exclude"];
    public static readonly string[] Path = ["include", "exclude", "ignore_message", "on_empty"];
    public static readonly string[] Dependency = ["name", "optional"];
    public static readonly string[] Workspace = ["base", "path"];
    public static readonly string[] Concurrency = ["limit", "group"];
    public static readonly string[] Permissions = ["push"];
    public static readonly string[] Cache = ["key", "restore_keys", "paths", "save"];
    public static readonly string[] Artifacts = ["paths", "when"];
    public static readonly string[] Approval = ["required", "approvers", "timeout"];
    public static readonly string[] Approvers = ["users", "teams"];
    public static readonly string[] Ready = ["port", "command", "timeout"];
    public static readonly string[] Reports = ["junit"];
    public static readonly string[] IdToken = ["aud", "expires_in"];
    public static readonly string[] Secret = ["source", "target"];
    public static readonly string[] VaultPlace = ["integration", "path", "key", "version"];
    public static readonly string[] Variable = ["default", "description", "options", "required"];
}
