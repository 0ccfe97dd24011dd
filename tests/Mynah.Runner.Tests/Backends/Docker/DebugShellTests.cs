using System.Text;
using Mynah.Runner.Backends;

namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class DebugShellTests
{
    [Theory]
    [InlineData(".mynah.yaml", """
        skip_clone: true
        steps: [{image: mynah-test/shell, environment: {OWN: variable}, commands: [echo file >left, exit 1]}]
        """)]
    [InlineData(".agola/config.yml", """
        runs:
        - name: ci
          tasks:
          - name: test
            runtime: {containers: [{image: mynah-test/shell}]}
            steps: [{run: {command: echo file >left; exit 1, environment: {OWN: variable}}}]
        """)]
    public async Task StepFails_TheShellHasItsFilesAndVariables(string path, string config)
    {
        using var rig = DockerRig.Create();
        var terminal = new PipedTerminal("echo $OWN $(cat left); exit\n");
        rig.Debug = (failed, _) => failed.OpenShellAsync(terminal);

        var run = await rig.RunAsync((path, config));

        Assert.Equal(("variable file\n", Status.Failure), (terminal.Shown, run.Result.Status));
    }

    private sealed class PipedTerminal(string typed) : ITerminal
    {
        private ReadOnlyMemory<byte> _unread = Encoding.UTF8.GetBytes(typed);

        public string Shown { get; private set; } = "";

        public (int Columns, int Rows)? Size => null;

        public IDisposable PassKeysThrough() => Stream.Null;

        public Task<int> ReadAsync(Memory<byte> buffer, CancellationToken cancel)
        {
            var count = _unread.Length;
            _unread.CopyTo(buffer);
            _unread = default;
            return Task.FromResult(count);
        }

        public void Write(ReadOnlySpan<byte> bytes) => Shown += Encoding.UTF8.GetString(bytes);
    }
}
