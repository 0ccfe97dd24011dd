import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { ApiError } from "../api/client";
import { sentence } from "../text/words";
import { Icon } from "./Icon";

export function Loading() {
  return (
    <div className="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <div>{children}</div>}
    </div>
  );
}

export function Problem({ error, retry }: { error: Error | null | undefined; retry?: () => void }) {
  if (!error) return null;
  return (
    <div className="notice is-failure" role="alert">
      <Icon name="error" className="status" />
      <p>{sentence(error.message)}</p>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

/**
 * Shows a query's data once it has loaded. Stale data stays visible after an error, unless the server rejected the
 * request. A 401 does not count, because the app then shows the sign-in, and forms must keep what was typed.
 */
export function Loaded<T>({ result, children }: { result: UseQueryResult<T>; children: (data: T) => ReactNode }) {
  const { data, error } = result;
  const isRefused = error instanceof ApiError && error.status >= 400 && error.status < 500 && error.status !== 401;
  if (data !== undefined && !isRefused) return children(data);
  return error ? <Problem error={error} retry={() => result.refetch()} /> : <Loading />;
}
