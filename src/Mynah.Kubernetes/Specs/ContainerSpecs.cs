using k8s.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;
using Mynah.Runner.Files;

namespace Mynah.Kubernetes.Specs;

/// <summary>Builds the container specs of a workflow's pod. The specs contain no variable values.</summary>
internal sealed class ContainerSpecs(string pod, Workflow workflow, ClusterOptions options, Volumes volumes)
{
    /// <summary>The helper's user id when root is forbidden, and the group that then owns the pod's files.</summary>
    public const int NonRootUser = 1000;

    // Waiting on a background child lets the shell handle signals and reap orphans.
    private const string Idle = "trap exit TERM; while :; do \"$0\" sleep 86400 & wait; done 2>/dev/null";

    /// <summary>Returns the working directory, or null for the image's default.</summary>
    public static string? DirectoryOf(Workflow workflow, Slot slot) => slot.Container.Directory switch
    {
        ['/', ..] absolute => absolute,
        var relative when workflow.Workspace is not null =>
            UnixPath.Resolve(workflow.Workspace.CheckoutFor(slot.Container), relative ?? "."),
        null => null,
        var relative => throw new StepException(
            Fault.Step,
            $"{slot.Step.Source}: on Kubernetes a container's folder must be absolute, and \"{relative}\" is not"),
    };

    public V1Container ForHelper() => new()
    {
        Name = PodLayout.Helper,
        Image = options.HelperImage,
        ImagePullPolicy = "IfNotPresent",
        Command = EscapeVariables([PodLayout.Shell, "-c", Idle, "busybox"]),
        VolumeMounts = volumes.ForHelper(),
        SecurityContext = new()
        {
            RunAsUser = options.RunAsNonRoot ? NonRootUser : 0,
            AllowPrivilegeEscalation = false,
            ReadOnlyRootFilesystem = true,
            SeccompProfile = new() { Type = "RuntimeDefault" },

            // Enough to read and write files that steps created as any user.
            Capabilities = new()
            {
                Drop = ["ALL"],
                Add = options.RunAsNonRoot ? null : ["CHOWN", "DAC_OVERRIDE", "FOWNER"],
            },
        },
    };

    public V1Container For(Slot slot, ResourceRequests requests) => new()
    {
        Name = slot.Name,
        Image = PodLayout.PlaceholderImage(slot.Container.Image),
        ImagePullPolicy = slot.Container.Pull == PullPolicy.Always ? "Always" : "IfNotPresent",
        Command = EscapeVariables(ProgramOf(slot)),

        // A script changes to its folder itself, so that a newly created folder belongs to the step's user.
        WorkingDir = slot.RunsScript ? workflow.Workspace.CheckoutFor(slot.Container) : DirectoryOf(workflow, slot),
        Tty = slot.Step.Action is StartMain ? true : null,
        Stdin = slot.Step.Action is StartMain ? true : null,
        EnvFrom =
        [
            .. slot.Options.Secrets
                .Where(secret => secret is { Key: null, File: null })
                .Select(secret => new V1EnvFromSource { SecretRef = new() { Name = secret.Name } }),
            new() { SecretRef = new() { Name = PodLayout.SecretOf(pod, slot.Name) } },
        ],
        Env = [.. slot.Options.Secrets.Where(secret => secret is { Key: not null, File: null }).Select(Variable)],
        Resources = new() { Requests = Amounts(requests.RequestsOf(slot)), Limits = Amounts(slot.Options.Limits) },
        VolumeMounts = volumes.For(slot),
        SecurityContext = SecurityOf(slot),
    };

    private static IReadOnlyList<string> ProgramOf(Slot slot) => slot switch
    {
        { RunsScript: true } => [PodLayout.Shell, "-c", StepSecret.RunScript],
        { Step.Action: StartMain, Container.Entrypoint.Count: 0 } => [PodLayout.Shell, "-c", Idle, PodLayout.Busybox],
        _ => slot.Container.Entrypoint,
    };

    /// <summary>Escapes "$", because Kubernetes expands <c>$(NAME)</c> and turns <c>$$</c> into <c>$</c>.</summary>
    private static List<string>? EscapeVariables(IReadOnlyList<string> words) =>
        words.Count == 0 ? null : [.. words.Select(word => word.Replace("$", "$$"))];

    private static V1EnvVar Variable(ClusterSecret secret) => new()
    {
        Name = secret.Variable ?? secret.Key!.ToUpperInvariant(),
        ValueFrom = new() { SecretKeyRef = new() { Name = secret.Name, Key = secret.Key } },
    };

    private static Dictionary<string, ResourceQuantity>? Amounts(IReadOnlyDictionary<string, string> amounts) =>
        amounts.Count == 0 ? null : amounts.ToDictionary(pair => pair.Key, pair => new ResourceQuantity(pair.Value));

    private V1SecurityContext SecurityOf(Slot slot)
    {
        var (asked, user) = (slot.Options.Security, UserOf(slot));
        var context = new V1SecurityContext
        {
            Privileged = slot is { IsPrivileged: true, IsFallback: false } ? true : null,
            RunAsUser = asked.User ?? user?.User,
            RunAsGroup = asked.Group ?? user?.Group,
            RunAsNonRoot = options.RunAsNonRoot ? true : asked.RunAsNonRoot,
            AllowPrivilegeEscalation = asked.ForbidsEscalation ? false : null,
            Capabilities = asked.DroppedCapabilities.Count > 0 ? new() { Drop = [.. asked.DroppedCapabilities] } : null,
            SeccompProfile = asked.Seccomp is var (seccomp, file)
                ? new() { Type = seccomp, LocalhostProfile = file }
                : null,
            AppArmorProfile = asked.AppArmor is var (type, name)
                ? new() { Type = type, LocalhostProfile = name }
                : null,
        };
        if (slot.IsFallback)
        {
            context.Capabilities = new() { Add = ["ALL"], Drop = ["SYS_RESOURCE"] };
            context.SeccompProfile = new() { Type = "Unconfined" };
        }

        return context;
    }

    /// <summary>An idle main container starts as root, so it can look up and switch to the steps' user.</summary>
    private (int User, int? Group)? UserOf(Slot slot) =>
        slot.Step.Action is StartMain { User: { } user, Container.Entrypoint.Count: 0 }
            ? options.RunAsNonRoot ? Users.Parse(user) : (0, null)
            : Users.Of(slot.Container) is { } own ? Users.Parse(own) : null;
}
