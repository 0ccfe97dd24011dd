import { useEffect, useState } from "react";
import { href } from "./client";
import { queryClient } from "./queries";
import { follow } from "./stream";
import type { Schemas } from "./types";

const listPause = 1000;

/** Keeps what is shown up to date with the server's pipelines. False while the connection is lost. */
export function useLiveUpdates(userId: number | undefined): boolean {
  const [isConnected, setConnected] = useState(true);

  // The stream carries what its user may see, so another user needs another.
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

/** What changed before the stream opened is in no event, and may be missing from an answer that is on its way. */
async function catchUp() {
  const ask = (cancelRefetch: boolean) =>
    queryClient.invalidateQueries({ predicate: (query) => query.meta?.live !== undefined }, { cancelRefetch });
  await ask(false);
  await ask(true);
}

async function show({ repo, pipeline }: Schemas["PipelineEvent"]) {
  const queryKey = [`/api/repos/${repo.id}/pipelines/${pipeline.number}`, {}];
  if (queryClient.getQueryState(queryKey)) {
    // An answer that is on its way may be older than this.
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

  // A slow server is not asked again before it has answered.
  if (lists.some((query) => query.state.fetchStatus === "fetching")) return;
  changed.clear();
  void queryClient.invalidateQueries({ predicate: (query) => lists.includes(query) });
}
