import { useEffect, useState } from "react";
import { href } from "./client";
import { queryClient } from "./queries";
import { follow } from "./stream";
import type { Schemas } from "./types";

const listPause = 1000;

/** Updates the displayed pipelines from the server's events. Returns false while the connection is lost. */
export function useLiveUpdates(userId: number | undefined): boolean {
  const [isConnected, setConnected] = useState(true);

  // The stream carries only what its user may see, so a new user needs a new stream.
  useEffect(() => {
    const changed = new Set<number>();
    const timer = window.setInterval(() => refreshLists(changed), listPause);
    const stop = follow({
      url: () => href("/api/stream/events"),
      onLost: () => setConnected(false),
      onOpen: () => {
        setConnected(true);
        void catchUp();
      },
      onMessage: (data) => {
        const event: Schemas["PipelineEvent"] = JSON.parse(data);
        changed.add(event.repo.id);
        void show(event);
      },
    });
    return () => {
      stop();
      window.clearInterval(timer);
    };
  }, [userId]);

  return isConnected;
}

/** Refetches twice, because changes from before the stream opened may be missing from a response that is in flight. */
async function catchUp() {
  const ask = (cancelRefetch: boolean) =>
    queryClient.invalidateQueries({ predicate: (query) => query.meta?.live !== undefined }, { cancelRefetch });
  await ask(false);
  await ask(true);
}

async function show({ repo, pipeline }: Schemas["PipelineEvent"]) {
  const queryKey = [`/api/repos/${repo.id}/pipelines/${pipeline.number}`, {}];
  if (queryClient.getQueryState(queryKey)) {
    // A response that is in flight may be older than this event.
    await queryClient.cancelQueries({ queryKey });
    queryClient.setQueryData(queryKey, pipeline);
  }
}

function refreshLists(changed: Set<number>) {
  if (changed.size === 0) return;

  const isAffected = (url: string) => {
    const repository = /^\/api\/repos\/(\d+)/.exec(url)?.[1];
    return repository === undefined || changed.has(Number(repository));
  };
  const lists = queryClient
    .getQueryCache()
    .findAll({ type: "active", predicate: (query) => query.meta?.live === true && isAffected(`${query.queryKey[0]}`) });

  // Do not send another request while a slow server is still answering the last one.
  if (lists.some((query) => query.state.fetchStatus === "fetching")) return;
  changed.clear();
  void queryClient.invalidateQueries({ predicate: (query) => lists.includes(query) });
}
