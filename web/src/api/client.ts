import type { Body, Method, Reply, Url } from "./routes";

export type Query = Record<string, string | number | boolean | null | undefined>;

/** Such as "/ci" when the server is below a path; else empty. */
export const basePath = new URL(document.baseURI).pathname.replace(/\/$/, "");

export class ApiError extends Error {
  /** The status is 0 if no answer came. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

interface Session {
  userId: number;
  csrfToken: string;
  /** Reloads the browser's current session from the server. */
  renew: () => Promise<unknown>;
}

let session: Session | null = null;

export function setSession(current: Session | null) {
  session = current;
}

/** The address of a path on the server. Parameters without a value are left out. */
export function href(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
  return basePath + path + (pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "");
}

/** Retries a request that was rejected because the user has since signed in again, such as in another tab. */
async function send<T>(method: Method, url: string, body?: unknown, signal?: AbortSignal): Promise<T> {
  // Signing in needs these requests to work after the session has ended.
  const isForSignIn =
    url === href("/api/session") ? method !== "delete" : url === href("/api/forges") && method === "get";
  if (isForSignIn) return request(null, method, url, body, signal);

  const used = session;
  try {
    return await request(used, method, url, body, signal);
  } catch (error) {
    const status = error instanceof ApiError ? error.status : 0;
    if (used && (status === 401 || (status === 403 && method !== "get"))) {
      await used.renew().catch(() => undefined);
      if (session?.userId === used.userId && session.csrfToken !== used.csrfToken) {
        return request(session, method, url, body, signal);
      }
    }

    throw status === 401 ? new ApiError(401, "You are not signed in. Sign in, then try again.") : error;
  }
}

async function request<T>(as: Session | null, method: Method, url: string, body?: unknown, signal?: AbortSignal) {
  const headers = new Headers(as ? { "X-CSRF-Token": as.csrfToken, "X-Session-User": String(as.userId) } : {});
  if (body !== undefined) headers.set("Content-Type", "application/json");

  const options = { method: method.toUpperCase(), headers, body: JSON.stringify(body), signal };
  const response = await fetch(url, options).catch(() => {
    throw new ApiError(0, "the server cannot be reached");
  });
  const type = response.headers.get("Content-Type") ?? "";
  if (!response.ok) {
    // The server sends errors as plain text. Anything else is a proxy's error page.
    const words = type.startsWith("text/plain") ? (await response.text()).trim() : "";
    throw new ApiError(response.status, words || `the server answered ${response.status}`);
  }

  return (type.includes("json") ? await response.json() : undefined) as T;
}

function changer<M extends Method>(method: M) {
  return <U extends Url<M> & string>(url: U, body?: Body<M, U>, query?: Query) =>
    send<Reply<M, U>>(method, href(url, query), body);
}

export const api = {
  get: <U extends Url<"get">>(url: U, query?: Query, signal?: AbortSignal) =>
    send<Reply<"get", U>>("get", href(url, query), undefined, signal),
  post: changer("post"),
  put: changer("put"),
  patch: changer("patch"),
  delete: changer("delete"),
};
