using System.Diagnostics;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>Podman's service with storage, mounts and a network of its own, and with the shell image.</summary>
internal sealed class PrivatePodman : IDisposable
{
    // Whatever Podman and its containers leave goes with the namespaces. It prefers crun, which refuses a machine
    // that has controllers in both versions of cgroups.
    private const string Serve = """
        exec >log 2>&1
        ip link set lo up
        for folder in /run /dev/shm /var/lib; do mount -t tmpfs none $folder; done
        printf '[containers]\ndefault_ulimits = []\n[network]\nnetwork_backend = "netavark"\n' >containers.conf
        CONTAINERS_CONF=$PWD/containers.conf podman --root "$PWD/root" --runroot "$PWD/run" \
          --network-config-dir "$PWD/networks" --cgroup-manager cgroupfs --events-backend file \
          --runtime "$(command -v runc || echo crun)" \
          system service --time 0 "unix://$PWD/socket" </dev/null &
        read -r until_the_test_ends
        """;

    private readonly TemporaryFolder _folder = new();
    private readonly Process _process;

    private PrivatePodman()
    {
        string[] arguments = ["--net", "--mount", "--pid", "--fork", "--mount-proc", "sh", "-ec", Serve];
        var start = new ProcessStartInfo("unshare", arguments)
        {
            WorkingDirectory = _folder.Path,
            RedirectStandardInput = true,
        };
        _process = Process.Start(start)!;
    }

    public string Host => $"unix://{_folder["socket"]}";

    public static async Task<PrivatePodman> StartAsync()
    {
        TestEngine.Require();
        Tool.Require("podman");
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "a private Podman needs root");
        var podman = new PrivatePodman();
        try
        {
            await Eventually.TrueAsync(() => File.Exists(podman._folder["socket"]) || podman._process.HasExited);
            podman.Load(TestEngine.Shell);
            return podman;
        }
        catch
        {
            podman.Dispose();
            throw;
        }
    }

    /// <summary>Copies an image from the tests' usual engine.</summary>
    public void Load(string image) => Tool.Run("/", "sh", "-c", $"docker save {image} | docker --host {Host} load");

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Dispose();
    }
}
