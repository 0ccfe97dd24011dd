import { QueryClient, type UseQueryResult, useMutation, useQuery } from "@tanstack/react-query";
import { useRef } from "react";
import { useSearchParams } from "wouter";
import { markClickAsSent } from "../ui/doubleClicks";
import { ApiError, api, type Query } from "./client";
import type { Reply, Url } from "./routes";

export const hasStatus = (error: unknown, status: number) => error instanceof ApiError && error.status === status;

export const queryClient = new QueryClient({
  defaultOptions: {
    // The browser's idea of "offline" says nothing about a server on the same network.
    queries: { networkMode: "always", retry: (failures, error) => failures < 2 && hasStatus(error, 0) },
    mutations: { networkMode: "always" },
  },
});

interface Options {
  /**
   * True refetches whenever a pipeline changes. "pushed" takes the data from events, and refetches only after a gap.
   */
  live?: boolean | "pushed";
  refetchInterval?: number;
  refetchOnWindowFocus?: boolean;
  enabled?: boolean;
}

function useReply(url: string, query: Query, read: (signal: AbortSignal) => Promise<unknown>, settings: Options = {}) {
  const { live, ...options } = settings;
  return useQuery<unknown>({
    queryKey: [url, query],
    queryFn: ({ signal }) => read(signal),
    // While another page or filter of the same list loads, the previous data stays visible.
    placeholderData: (last: unknown, lastQuery?: { queryKey: readonly unknown[] }) =>
      lastQuery?.queryKey[0] === url ? last : undefined,
    meta: { live },
    ...options,
  });
}

export function useGet<U extends Url<"get">>(url: U, query: Query = {}, options?: Options) {
  return useReply(url, query, (signal) => api.get(url, query, signal), options) as UseQueryResult<Reply<"get", U>>;
}

export const pageSize = 25;

export interface PageNumber {
  page: number;
  turnTo: (page: number) => void;
}

/** A page number that is kept in the address, so that it survives a reload and going back. */
export function usePageNumber(parameter = "page"): PageNumber {
  const [parameters, setParameters] = useSearchParams();
  function turnTo(page: number) {
    const next = new URLSearchParams(window.location.search);
    if (page > 1) next.set(parameter, String(page));
    else next.delete(parameter);
    setParameters(next);
  }

  const text = parameters.get(parameter) ?? "";
  return { page: /^[1-9]\d{0,6}$/.test(text) ? Number(text) : 1, turnTo };
}

export interface Pages<Items> extends PageNumber {
  result: UseQueryResult<{ items: Items; hasMore: boolean }>;
}

/** One page of a list. A second list at the same address needs a `parameter` of its own for its page number. */
export function usePages<U extends Url<"get">>(
  url: U,
  query: Query = {},
  { parameter, ...options }: Options & { parameter?: string } = {},
): Pages<Reply<"get", U>> {
  const { page, turnTo } = usePageNumber(parameter);
  async function read(signal: AbortSignal) {
    const get = async (paging: Query) => (await api.get(url, { ...query, ...paging }, signal)) as unknown[];
    const items = await get({ page, perPage: pageSize });
    // The API returns no total, so after a full page this requests the next row to see if there is one.
    const hasMore = items.length === pageSize && (await get({ page: page * pageSize + 1, perPage: 1 })).length > 0;
    return { items, hasMore };
  }

  const result = useReply(url, { ...query, page }, read, options) as Pages<Reply<"get", U>>["result"];
  return { result, page, turnTo };
}

const maxRefreshMs = 1000;

/** Refetches the displayed data. A slow list does not delay the result of a change. */
export const refresh = () =>
  Promise.race([queryClient.invalidateQueries(), new Promise((done) => window.setTimeout(done, maxRefreshMs))]);

/** A mutation that stays pending until the page shows its result, and is not sent again while it is pending. */
export function useChange<Input = void, Output = unknown>(change: (input: Input) => Promise<Output>) {
  // "isPending" changes only with the next render, which is too late for an instant double click.
  const isSending = useRef(false);
  const mutation = useMutation({
    mutationFn: change,
    // The mutation is not cached, because its input may be a secret.
    gcTime: 0,
    onSuccess: refresh,
    onSettled: () => {
      isSending.current = false;
    },
  });
  const mutate: typeof mutation.mutate = (...parameters) => {
    if (isSending.current) return;
    isSending.current = true;
    markClickAsSent();
    mutation.mutate(...parameters);
  };
  return { ...mutation, mutate };
}
