import { href } from "../api/client";
import { useGet } from "../api/queries";
import type { Schemas } from "../api/types";

export type Forge = Schemas["ForgeInfo"];

export const forgeTypes: Record<Schemas["ForgeType"], string> = {
  github: "GitHub",
  gitea: "Gitea",
  forgejo: "Forgejo",
  gitlab: "GitLab",
};

/** The forges that are available for sign-in, each with a distinct display name. */
export function useForges() {
  const all = (useGet("/api/forges").data ?? []).filter((forge) => !forge.retired);
  return all.map((forge) => {
    const hasTwin = all.some((other) => other !== forge && other.type === forge.type);
    return { ...forge, name: forgeTypes[forge.type] + (hasTwin ? ` (${new URL(forge.url).host})` : "") };
  });
}

/** With `link`, the account is connected to the user who is signed in. */
export const authorizeAddress = (forge: Forge, next: string, link?: true) =>
  href("/authorize", { forge_id: forge.id, next: next || undefined, link });

const refusals: Record<string, string> = {
  invalid_state: "That sign-in took too long, or was begun in another browser or at another address. Try again.",
  access_denied: "Access was not granted on the forge.",
  registration_closed: "Registration is closed. Ask an administrator to add your login.",
  org_access_denied: "You are in none of the organisations that may sign in here.",
  account_taken: "That account belongs to another user here.",
  other_account: "You have another account on that forge connected already.",
  unknown_forge: "That forge is not connected to this server.",
};

/** The URL carries only a reason code, so that a crafted link cannot put its own text on the page. */
export const signInProblem = (reason: string) =>
  new Error(
    Object.hasOwn(refusals, reason) ? refusals[reason] : "The forge did not sign you in. The server's log says why.",
  );
