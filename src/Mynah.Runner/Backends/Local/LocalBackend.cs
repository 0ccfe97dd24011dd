using Mynah.Pipelines.Plans;
using Mynah.Runner.Host;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Local;

/// <summary>
/// Runs steps as processes of this machine, with no isolation. An image names a shell, or a plugin's program.
/// </summary>
public sealed class LocalBackend(ScratchFolder scratch) : IBackend
{
    public Platform Platform => Platform.Host;

    /// <summary>Whether a step clearly names a host shell, so that it can run without a container engine.</summary>
    public static bool IsForShell(Step step) => step.Action switch
    {
        RunContainer run => run.Commands.Count > 0 && IsShell(run.Container),
        StartMain main => IsShell(main.Container),
        _ => true,
    };

    public string? Refuses(Step step) => step.Action switch
    {
        _ when step.ContainerOrNull() is { } container && Isolation(container) is { } key =>
            $"\"{key}\" needs a container",
        StartMain { User: not null } => "\"user\" needs a container",
        RunContainer { Container.Entrypoint: [var program, ..] } => Missing(program),
        RunContainer { Commands.Count: > 0, Container.Image: var image } when HostShell.Named(image) is null =>
            $"its image, \"{image}\", is not a shell such as sh, bash, zsh, fish, nu or pwsh",
        RunContainer run => Missing(run.Container.Image),
        _ => null,
    };

    public Task<ISandbox> OpenAsync(Workflow workflow, FindCredential credentials, CancellationToken cancel) =>
        Task.FromResult<ISandbox>(new LocalSandbox(workflow, scratch.CreateChild()));

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static bool IsShell(Container container) =>
        container is { Entrypoint.Count: 0, Privileged: false }
        && !container.Image.Contains('/')
        && HostShell.Named(container.Image) is not null;

    /// <summary>Returns a config key that needs a container and must not be silently ignored, or null.</summary>
    private static string? Isolation(Container container) => container switch
    {
        { Mounts.Count: > 0 } => "volumes",
        { User: not null } => "user",
        { NetworkMode: not (null or "host") } => "network_mode",
        { Dns.Count: > 0 } or { DnsSearch.Count: > 0 } => "dns",
        { ExtraHosts.Count: > 0 } => "extra_hosts",
        _ => null,
    };

    /// <summary>Reports a missing program. A relative path passes, because an earlier step may create it.</summary>
    private static string? Missing(string program) =>
        program.StartsWith('.') || Programs.Find(program) is not null
            ? null
            : $"\"{program}\" is not a program on this machine";
}
