import { useQuery } from "@tanstack/react-query";
import { api, href, setCsrfToken } from "../api/client";
import { hasStatus, sessionKey } from "../api/queries";
import type { User } from "../api/types";

async function readSession(): Promise<User | null> {
  try {
    const session = await api.get("/api/session");
    setCsrfToken(session.csrf_token);
    return session.user;
  } catch (error) {
    if (hasStatus(error, 401)) return null;
    throw error;
  }
}

export const useSession = () => useQuery({ queryKey: sessionKey, queryFn: readSession, refetchOnMount: false });

/** Null for a visitor who has not signed in. */
export const useUser = () => useSession().data;

export async function signOut() {
  await api.delete("/api/session");
  // A new page holds nothing of what the user could see.
  window.location.assign(href("/login"));
}

export function signInAddress(location: string, search: string): string {
  const next = search ? `${location}?${search}` : location;
  return next === "/" ? "/login" : `/login?${new URLSearchParams({ next })}`;
}
