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

let csrfToken = "";

export function setCsrfToken(token: string) {
  csrfToken = token;
}

/** The address of a path on the server. Parameters without a value are left out. */
export function href(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
  return basePath + path + (pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "");
}

async function send<T>(method: Method, url: string, body?: unknown, signal?: AbortSignal): Promise<T> {
  const headers = new Headers({ "X-CSRF-Token": csrfToken });
  if (body !== undefined) headers.set("Content-Type", "application/json");

  const request = { method: method.toUpperCase(), headers, body: JSON.stringify(body), signal };
  const response = await fetch(url, request).catch(() => {
    throw new ApiError(0, "the server cannot be reached");
  });
  const type = response.headers.get("Content-Type") ?? "";
  if (!response.ok) {
    // Anything but plain text is a proxy's page, not the server's words.
    const words = type.startsWith("text/plain") ? (await response.text()).trim() : "";
    throw new ApiError(response.status, words || `the server answered ${response.status}`);
  }

  return type.includes("json") ? response.json() : (undefined as T);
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
