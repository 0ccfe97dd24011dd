using Docker.DotNet.Handler.Abstractions;
using Microsoft.Extensions.Logging;
using Microsoft.Net.Http.Client;

namespace Mynah.Runner.Backends.Docker.Connections;

/// <summary>Carries the client library's requests over <see cref="SshConnection"/>s.</summary>
internal sealed class SshTransport : IDockerHandlerFactory<Uri>
{
    public ResolvedTransport CreateHandler(ResolvedClientOptions clientOptions, ILogger logger) =>
        CreateHandler(clientOptions.Endpoint, clientOptions, logger);

    public ResolvedTransport CreateHandler(Uri transportOptions, ResolvedClientOptions clientOptions, ILogger logger) =>
        new(new Handler(transportOptions, logger), new Uri("http://engine"));

    public Task<WriteClosableStream> HijackStreamAsync(HttpContent content) =>
        global::Docker.DotNet.Unix.DockerHandlerFactory.Instance.HijackStreamAsync(content);

    /// <summary>
    /// An SSH login is slower than most requests, so ordinary requests share a connection pool. An attach request
    /// hijacks its connection, which only the client library's handler supports.
    /// </summary>
    private sealed class Handler : DelegatingHandler
    {
        // By default sshd starts to drop connections when ten are logging in at once.
        private readonly SemaphoreSlim _logins = new(4);
        private readonly HttpMessageInvoker _attaching;
        private readonly Uri _address;

        public Handler(Uri address, ILogger logger)
        {
            _address = address;
            InnerHandler = new SocketsHttpHandler
            {
                UseProxy = false,
                ConnectCallback = async (_, cancel) => await OpenAsync(cancel),
            };
            _attaching = new(new ManagedHandler((_, _, cancel) => OpenAsync(cancel), logger) { UseProxy = false });
        }

        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken) => request.Headers.Upgrade.Count > 0
                ? _attaching.SendAsync(request, cancellationToken)
                : base.SendAsync(request, cancellationToken);

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                _attaching.Dispose();
            }

            base.Dispose(disposing);
        }

        private async Task<Stream> OpenAsync(CancellationToken cancel)
        {
            await _logins.WaitAsync(cancel);
            try
            {
                return await SshConnection.OpenAsync(_address, cancel);
            }
            finally
            {
                _logins.Release();
            }
        }
    }
}
