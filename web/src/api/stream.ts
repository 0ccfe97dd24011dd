interface Listener {
  /** Asked at each connection, so that it can say where to go on. */
  url: () => string;
  onMessage: (data: string) => void;
  onOpen?: () => void;
  onLost?: () => void;
  onEnd?: () => void;
}

const longestPause = 10_000;

/**
 * Follows server-sent events until the returned function is called. It reconnects by itself, since EventSource gives
 * up for good on a proxy's 502. A hidden tab lets go, since a browser has only six HTTP/1 connections to a host.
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
      retry = window.setTimeout(connect, Math.min(500 * 2 ** failures++, longestPause));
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
