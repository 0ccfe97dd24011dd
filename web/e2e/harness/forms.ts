import type { Locator, Page } from "@playwright/test";
import type { Group, Repository } from "../../src/api/types.ts";
import type { Server } from "./Server.ts";

export const dialogOf = (page: Page) => page.getByRole("dialog").last();

export const rowOf = (page: Page, text: string) => page.getByRole("row").filter({ hasText: text });

export const buttonOf = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

/** Fills the open dialog's fields, by their labels. */
export async function fill(page: Page, fields: Record<string, string>) {
  for (const [label, value] of Object.entries(fields)) {
    await dialogOf(page).getByLabel(label, { exact: true }).fill(value);
  }
}

/** Submits by keyboard: a second click at the same place, this soon, would count as half of a double click. */
export const submit = (page: Page) => dialogOf(page).locator("[type=submit]").press("Enter");

/** Two clicks at the middle of a control, whatever is there by the second. */
export async function clickTwice(control: Locator, delay: number) {
  await control.hover();
  const { mouse } = control.page();
  await mouse.down();
  await mouse.up({ clickCount: 1 });
  await control.page().waitForTimeout(delay);
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
}

/** Collects the bodies of the page's requests that have this method. */
export function bodiesOf(page: Page, method: string): unknown[] {
  const bodies: unknown[] = [];
  page.on("request", (request) => request.method() === method && bodies.push(request.postDataJSON()));
  return bodies;
}

/** An empty repository. The answer is its path, in the app and below /api. */
export const addRepository = async (server: Server, name: string, visibility = "private") =>
  `/repos/${(await server.call<Repository>("POST", "/api/repos", { full_name: name, visibility })).id}`;

export const groupOf = async (server: Server, path: string) =>
  `/groups/${(await server.call<Group>("GET", `/api/groups/lookup/${path}`)).id}`;

/** The answer is an API token of the new user. */
export async function addUser(server: Server, login: string): Promise<string> {
  await server.call("POST", "/api/users", { login });
  return (await server.call<{ token: string }>("POST", `/api/users/${login}/tokens`, { name: "tests" })).token;
}

/** Replaces the browser's session, as a sign-in in another tab does. */
export const signIn = (page: Page, token: string) => page.request.post("/api/session", { data: { token } });
