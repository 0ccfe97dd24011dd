using System.Net.Sockets;
using System.Text;

namespace Mynah.Cli.Tests.Scenarios;

public sealed class UnexpectedFailureTests : Scenario
{
    [Fact]
    public async Task ServerAnswersWhatNoCommandExpects_OneLineUnlessAStackTraceIsAskedFor()
    {
        using var server = Answer("[null]");
        var command = $"mynah repo ls --server http://{server.LocalEndpoint} --token t";

        var plain = (await App.ShellAsync(command)).Exits(1);
        var detailed = (await App.ShellAsync($"MYNAH_STACK_TRACES=1 {command}")).Exits(1);

        Assert.Matches(@"^mynah: error: unexpected failure: .*; set MYNAH_STACK_TRACES=1 .*\n$", plain.Errors);
        Assert.Contains("\n   at Mynah.", detailed.Errors);
    }

    [Theory]
    [InlineData("null")]
    [InlineData("{}")]
    public async Task DockerHostNamesAnotherKindOfServer_Refused(string body)
    {
        using var server = Answer(body);
        App.Variables["DOCKER_HOST"] = $"tcp://{server.LocalEndpoint}";
        App.Write(".mynah.yaml", "steps: [{name: s, image: golang, commands: [go test]}]");

        (await App.RunAsync("run")).IsRefused("it is not Docker or Podman");
    }

    [Fact]
    public async Task CurrentFolderIsDeleted_SaysSo() => Assert.Contains(
        "mynah: error: the current folder does not exist",
        (await App.ShellAsync("mkdir gone; cd gone; rmdir ../gone; mynah plan")).Exits(1).Errors);

    /// <summary>A server on loopback that gives one JSON body to every request.</summary>
    private static TcpListener Answer(string body)
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var reply = Encoding.ASCII.GetBytes(
            $"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {body.Length}"
            + $"\r\n\r\n{body}");
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ReplyAsync(await listener.AcceptSocketAsync(), reply);
            }
        });
        return listener;
    }

    private static async Task ReplyAsync(Socket socket, byte[] reply)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        await stream.ReadExactlyAsync(new byte[1]);
        await stream.WriteAsync(reply);
        await stream.CopyToAsync(Stream.Null);
    }
}
