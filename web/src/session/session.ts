import { useQuery } from "@tanstack/react-query";
import { api, href, setSession } from "../api/client";
import { hasStatus, queryClient } from "../api/queries";
import type { Schemas } from "../api/types";
import { hasUnsavedInput } from "../ui/Form";

type Session = Schemas["SessionInfo"] & {
  /** The page still shows its user's data, so that what was typed survives signing in again. */
  hasEnded?: boolean;
};

const queryKey = ["session"];

const sessionQuery = { queryKey, queryFn: readSession };

async function readSession(): Promise<Session | null> {
  const before = queryClient.getQueryData<Session | null>(queryKey);
  const session = await api.get("/api/session").catch((error) => {
    if (hasStatus(error, 401)) return null;
    throw error;
  });
  const isUserGone = before && before.user.id !== session?.user.id;
  if (isUserGone && hasUnsavedInput()) return { ...before, hasEnded: true };

  setSession(session && { userId: session.user.id, csrfToken: session.csrf_token, renew });
  if (isUserGone) void queryClient.resetQueries({ predicate: (query) => query.queryKey[0] !== queryKey[0] });
  return session;
}

const renew = () => queryClient.fetchQuery(sessionQuery);

export const useSession = () => useQuery({ ...sessionQuery, refetchOnMount: false });

/** Null for a visitor who has not signed in. */
export function useUser() {
  const session = useSession().data;
  return session ? session.user : session;
}

export async function signOut() {
  await api.delete("/api/session");
  // A full page load discards all of the user's cached data.
  window.location.assign(href("/login"));
}

export function signInAddress(location: string, search: string): string {
  const next = search ? `${location}?${search}` : location;
  return next === "/" ? "/login" : `/login?${new URLSearchParams({ next })}`;
}
