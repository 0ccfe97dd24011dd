using System.Net;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using k8s;
using k8s.Autorest;
using k8s.Models;
using Mynah.Runner;

namespace Mynah.Kubernetes.Api;

/// <summary>An API client for one namespace. Retries across API server restarts, and throws readable errors.</summary>
internal sealed class Cluster(k8s.Kubernetes client, string space, TimeProvider clock) : IDisposable
{
    /// <summary>How long the API server may be down before a workflow fails.</summary>
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromMinutes(3);

    public static readonly RetryPolicy Retry = new(TimeSpan.FromMilliseconds(500), TimeSpan.FromSeconds(3));

    public k8s.Kubernetes Client => client;

    public string Namespace => space;

    public TimeProvider Clock => clock;

    public static HttpStatusCode? StatusOf(Exception error) =>
        ((error as HttpOperationException) ?? error.InnerException as HttpOperationException)?.Response?.StatusCode;

    public static bool IsFailure(Exception error) => error is HttpOperationException
        or HttpRequestException
        or IOException
        or WebSocketException
        or JsonException
        or OperationCanceledException
        or k8s.Exceptions.KubeConfigException
        or k8s.Exceptions.KubernetesClientException;

    public static string Explain(Exception error)
    {
        if (error is not HttpOperationException { Response: { } response })
        {
            return error is OperationCanceledException ? "it does not answer" : error.Cause();
        }

        try
        {
            return (string?)JsonNode.Parse(response.Content)?["message"] ?? $"status {(int)response.StatusCode}";
        }
        catch (Exception unreadable) when (unreadable is JsonException or InvalidOperationException)
        {
            return $"status {(int)response.StatusCode}";
        }
    }

    /// <param name="what">Completes the error message "cannot …".</param>
    /// <param name="call">Must be safe to repeat.</param>
    /// <param name="cancel">Stops the retries.</param>
    public async Task<T> CallAsync<T>(string what, Func<CancellationToken, Task<T>> call, CancellationToken cancel)
    {
        try
        {
            return await Retry.RunAsync(
                () => call(cancel), (error, elapsed) => IsTransient(error) && elapsed <= RetryTimeout, clock, cancel);
        }
        catch (Exception error) when (IsFailure(error))
        {
            cancel.ThrowIfCancellationRequested();
            var fault = StatusOf(error) == HttpStatusCode.UnprocessableEntity ? Fault.Step : Fault.System;
            throw new StepException(fault, $"cannot {what}: {Explain(error)}", error);
        }
    }

    public Task<V1PodList> ListPodsAsync(string? labels, string? fields, CancellationToken cancel) => CallAsync(
        $"list the pods of the namespace {space}",
        token => client.CoreV1.ListNamespacedPodAsync(
            space,
            labelSelector: labels,
            fieldSelector: fields,
            cancellationToken: token),
        cancel);

    /// <summary>Creates a pod. The name is random, so a conflict means that an earlier attempt succeeded.</summary>
    public async Task<V1Pod> CreateAsync(V1Pod pod, CancellationToken cancel) =>
        await IgnoreStatusAsync(
            HttpStatusCode.Conflict,
            "create the pod",
            token => client.CoreV1.CreateNamespacedPodAsync(pod, space, cancellationToken: token),
            cancel)
        ?? (await ListPodsAsync(labels: null, $"metadata.name={pod.Name()}", cancel)).Items.FirstOrDefault()
        ?? throw new StepException(Fault.System, "the pod was deleted as soon as it was made");

    public Task CreateAsync(V1Secret secret, CancellationToken cancel) => IgnoreStatusAsync(
        HttpStatusCode.Conflict,
        "create a Secret",
        token => client.CoreV1.CreateNamespacedSecretAsync(secret, space, cancellationToken: token),
        cancel);

    /// <summary>Ignores a missing pod, because the pod's watch reports why it is gone.</summary>
    public Task PatchAsync(string pod, JsonObject change, CancellationToken cancel) => IgnoreStatusAsync(
        HttpStatusCode.NotFound,
        "change the pod",
        token => client.CoreV1.PatchNamespacedPodAsync(
            new V1Patch(change.ToJsonString(), V1Patch.PatchType.StrategicMergePatch),
            pod,
            space,
            cancellationToken: token),
        cancel);

    /// <summary>With a grace period of 0 the pod disappears at once, and the node stops the containers later.</summary>
    public Task DeletePodAsync(string pod, int graceSeconds, CancellationToken cancel) => IgnoreStatusAsync(
        HttpStatusCode.NotFound,
        $"delete the pod {pod}",
        token => client.CoreV1.DeleteNamespacedPodAsync(
            pod,
            space,
            gracePeriodSeconds: graceSeconds,
            cancellationToken: token),
        cancel);

    public Task DeleteSecretAsync(string secret, CancellationToken cancel) => IgnoreStatusAsync(
        HttpStatusCode.NotFound,
        $"delete the Secret {secret}",
        token => client.CoreV1.DeleteNamespacedSecretAsync(secret, space, cancellationToken: token),
        cancel);

    /// <summary>Returns the pod's newest warning event. Nodes report some problems only as events.</summary>
    public async Task<string?> LastWarningAsync(V1Pod pod, CancellationToken cancel)
    {
        var events = await IgnoreStatusAsync(
            HttpStatusCode.Forbidden,
            "list the pod's events",
            token => client.CoreV1.ListNamespacedEventAsync(
                space,
                fieldSelector: $"involvedObject.uid={pod.Uid()},type=Warning",
                cancellationToken: token),
            cancel);
        return events?.Items
            .Where(one => one.Reason is "FailedMount" or "FailedAttachVolume" or "FailedCreatePodSandBox")
            .MaxBy(one => one.LastTimestamp ?? one.EventTime)
            ?.Message;
    }

    /// <summary>Opens a streaming response, such as a watch, which the library's AOT build cannot.</summary>
    public async Task<Stream> OpenAsync(string resource, CancellationToken cancel)
    {
        var address = new Uri(client.BaseUri, $"api/v1/namespaces/{space}/{resource}");
        using var request = new HttpRequestMessage(HttpMethod.Get, address) { Version = HttpVersion.Version20 };
        await (client.Credentials?.ProcessHttpRequestAsync(request, cancel) ?? Task.CompletedTask);
        var response = await client.HttpClient.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
        if (response.IsSuccessStatusCode)
        {
            return await response.Content.ReadAsStreamAsync(cancel);
        }

        using (response)
        {
            var body = await response.Content.ReadAsStringAsync(cancel);
            throw new HttpOperationException { Response = new HttpResponseMessageWrapper(response, body) };
        }
    }

    public void Dispose() => client.Dispose();

    /// <summary>A conflict is transient unless the object exists: concurrent quota updates also return 409.</summary>
    private static bool IsTransient(Exception error) => IsFailure(error) && StatusOf(error) switch
    {
        null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError => true,
        HttpStatusCode.Conflict => !Explain(error).EndsWith("already exists", StringComparison.Ordinal),
        _ => false,
    };

    private async Task<T?> IgnoreStatusAsync<T>(
        HttpStatusCode ignored,
        string what,
        Func<CancellationToken, Task<T>> call,
        CancellationToken cancel)
        where T : class
    {
        try
        {
            return await CallAsync(what, call, cancel);
        }
        catch (StepException error) when (StatusOf(error) == ignored)
        {
            return null;
        }
    }
}
