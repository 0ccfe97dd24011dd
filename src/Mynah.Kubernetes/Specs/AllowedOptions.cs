using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Specs;

/// <summary>The Kubernetes options that a container is allowed, and a warning for each ignored option.</summary>
internal sealed record AllowedOptions(KubernetesOptions Options, IReadOnlyList<string> Warnings)
{
    public static AllowedOptions For(Container container, StepPermissions allowed)
    {
        var (asked, none) = (container.Kubernetes ?? new KubernetesOptions(), new KubernetesOptions());
        var warnings = new List<string>();
        var options = asked with
        {
            Labels = From(StepPermissions.Labels, asked.Labels.Count > 0).Labels,
            Annotations = From(StepPermissions.Annotations, asked.Annotations.Count > 0).Annotations,
            NodeSelector = From(StepPermissions.NodeSelector, asked.NodeSelector.Count > 0).NodeSelector,
            Tolerations = From(StepPermissions.Tolerations, asked.Tolerations.Count > 0).Tolerations,
            Affinity = From(StepPermissions.Affinity, asked.Affinity is not null).Affinity,
            RuntimeClass = From(StepPermissions.RuntimeClassName, asked.RuntimeClass is not null).RuntimeClass,
            ServiceAccount = From(StepPermissions.ServiceAccountName, asked.ServiceAccount is not null).ServiceAccount,
            Secrets = From(StepPermissions.Secrets, asked.Secrets.Count > 0).Secrets,
            Security = container.Privileged ? asked.Security : Unprivileged(asked, warnings),
        };
        return new AllowedOptions(options, warnings);

        KubernetesOptions From(StepPermissions permission, bool isAsked)
        {
            if (isAsked && !allowed.HasFlag(permission))
            {
                var setting = ClusterOptions.SettingFor(permission);
                warnings.Add(Ignored(ClusterOptions.KeyOf(permission), $"--{setting} allows it"));
            }

            return allowed.HasFlag(permission) ? asked : none;
        }
    }

    private static PodSecurity Unprivileged(KubernetesOptions asked, List<string> warnings)
    {
        // In its own user namespace, root has no privileges on the node.
        var (security, root) = (asked.Security, asked.HasOwnUsers ? -1 : 0);
        return security with
        {
            Privileged = Unless(security.Privileged == true, "privileged", security.Privileged),
            User = Unless(security.User == root, "runAsUser", security.User),
            Group = Unless(security.Group == root, "runAsGroup", security.Group),
            FsGroup = Unless(security.FsGroup == root, "fsGroup", security.FsGroup),
            Seccomp = Unless(security.Seccomp?.Type == "Unconfined", "seccompProfile", security.Seccomp),
            AppArmor = Unless(security.AppArmor?.Type == "Unconfined", "apparmorProfile", security.AppArmor),
        };

        T? Unless<T>(bool needsPrivilege, string key, T? value)
        {
            if (needsPrivilege)
            {
                warnings.Add(Ignored($"securityContext.{key}", "that value needs a step with \"privileged: true\""));
            }

            return needsPrivilege ? default : value;
        }
    }

    private static string Ignored(string key, string why) =>
        $"warning: backend_options.kubernetes.{key} is ignored; {why}";
}
