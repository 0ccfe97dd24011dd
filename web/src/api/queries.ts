import { QueryCache, QueryClient, type UseQueryResult, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { ApiError, api, type Query } from "./client";
import type { Reply, Url } from "./routes";

export const sessionKey = ["session"];

export const hasStatus = (error: unknown, status: number) => error instanceof ApiError && error.status === status;

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({
    // The session may have run out; if so, the app then asks for a new one.
    onError: (error) => hasStatus(error, 401) && queryClient.invalidateQueries({ queryKey: sessionKey }),
  }),
  defaultOptions: {
    // The browser's idea of "offline" says nothing about a server on the same network.
    queries: { networkMode: "always", retry: (failures, error) => failures < 2 && hasStatus(error, 0) },
    mutations: { networkMode: "always" },
  },
});

interface Options {
  /** Asked again whenever a pipeline changes; or, if the events themselves carry it, only after missing some. */
  live?: boolean | "pushed";
  refetchInterval?: number;
  refetchOnWindowFocus?: boolean;
  enabled?: boolean;
}

export function useGet<U extends Url<"get">>(url: U, query: Query = {}, { live, ...options }: Options = {}) {
  return useQuery<unknown>({
    queryKey: [url, query],
    queryFn: ({ signal }) => api.get(url, query, signal),
    // While another page or filter of the same list loads, the last one stays.
    placeholderData: (last: unknown, lastQuery?: { queryKey: readonly unknown[] }) =>
      lastQuery?.queryKey[0] === url ? last : undefined,
    meta: { live },
    ...options,
  }) as UseQueryResult<Reply<"get", U>>;
}

export const pageSize = 25;

export interface Pages<Items> {
  result: UseQueryResult<Items>;
  page: number;
  turnTo: (page: number) => void;
}

/** One page of a list. Another filter starts at the first page again. */
export function usePages<U extends Url<"get">>(url: U, query: Query = {}, options?: Options): Pages<Reply<"get", U>> {
  const list = JSON.stringify([url, query]);
  const [place, setPlace] = useState({ list, page: 1 });
  const page = place.list === list ? place.page : 1;
  const result = useGet(url, { ...query, page, perPage: pageSize }, options);
  return { result, page, turnTo: (next) => setPlace({ list, page: next }) };
}

/** A change on the server, after which whatever is shown is asked for again. */
export function useChange<Input = void, Output = unknown>(change: (input: Input) => Promise<Output>) {
  return useMutation({
    mutationFn: change,
    // Its input may be a secret.
    gcTime: 0,
    onSuccess: () => void queryClient.invalidateQueries(),
  });
}
