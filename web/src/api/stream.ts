interface Listener {
  /** Called for each connection, so that the URL can say where to resume. */
  url: () => string;
  onMessage: (data: string) => void;
  onOpen?: () => void;
  onLost?: () => void;
  onEnd?: () => void;
}

const maxPause = 10_000;

/**
 * Follows server-sent events until the returned function is called. Reconnects by itself, because EventSource gives up
 * permanently on a proxy's 502. A hidden tab disconnects, because a browser allows only six HTTP/1 connections per
 * host.
 */
export function follow(listener: Listener): () => void {
  let source: EventSource | undefined;
  let retry: number | undefined;
  let failures = 0;

  function disconnect() {
    source?.close();
    window.clearTimeout(retry);
  }

  function connect() {
    disconnect();
    if (document.hidden) return;

    source = new EventSource(listener.url());
    source.onmessage = (event) => listener.onMessage(event.data);
    source.onopen = () => {
      failures = 0;
      listener.onOpen?.();
    };
    source.onerror = () => {
      disconnect();
      retry = window.setTimeout(connect, Math.min(500 * 2 ** failures++, maxPause));
      listener.onLost?.();
    };
    source.addEventListener("eof", () => {
      stop();
      listener.onEnd?.();
    });
  }

  function stop() {
    disconnect();
    document.removeEventListener("visibilitychange", connect);
  }

  document.addEventListener("visibilitychange", connect);
  connect();
  return stop;
}
