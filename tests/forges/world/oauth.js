// RFC 6749's authorization code flow with RFC 7636's PKCE. Codes and refresh tokens work once.

import { createHash, randomUUID } from "node:crypto";

export const client = { id: "client-of-the-tests", secret: "client-secret-of-the-tests" };

const codes = new Map();

/** In place of a password, the page has a link for each user. */
export function authorize(world, dialect, url) {
  const query = Object.fromEntries(url.searchParams);
  const scopes = (query.scope ?? "").split(/[ ,]/);
  const isGood = query.client_id === client.id && query.response_type === "code" && query.state;
  if (!isGood || query.code_challenge_method !== "S256" || !dialect.oauth.scopes.every((one) => scopes.includes(one))) {
    throw new Error(`a bad request for authorisation: ${url}`);
  }

  if (!query.as) {
    const links = world.owners
      .filter((owner) => !owner.members)
      .map(({ name }) => `<p><a href="${url.search.replaceAll("&", "&amp;")}&amp;as=${name}">Authorize as ${name}</a>`);
    return { headers: { "Content-Type": "text/html" }, text: `<!doctype html><title>Forge</title>${links.join("")}` };
  }

  const [user, code] = [world.owner(query.as), randomUUID()];
  codes.set(code, { ...query, user });
  const answer = new URLSearchParams({ ...(user ? { code } : { error: "access_denied" }), state: query.state });
  return { status: 302, headers: { Location: `${query.redirect_uri}?${answer}` } };
}

export function token(world, { oauth }, form) {
  if (form.client_id !== client.id || form.client_secret !== client.secret) return oauth.badClient;

  let grant;
  if (form.grant_type === "refresh_token") {
    grant = world.grants.find((one) => one.refresh === form.refresh_token);
    if (!grant) return oauth.badRefreshToken;
    world.counts.refreshes++;
  } else {
    const asked = codes.get(form.code);
    codes.delete(form.code);
    const challenge = createHash("sha256").update(`${form.code_verifier}`).digest("base64url");
    const isProven = /^[\w.~-]{43,128}$/.test(form.code_verifier) && asked?.code_challenge === challenge;
    if (!isProven || asked.redirect_uri !== form.redirect_uri) return oauth.badCode;
    grant = { user: asked.user };
    world.grants.push(grant);
  }

  grant.access = `access-${randomUUID()}`;
  grant.refresh = world.tokensExpire ? `refresh-${randomUUID()}` : undefined;
  const life = grant.refresh && { expires_in: oauth.seconds, refresh_token: grant.refresh };
  return { json: { access_token: grant.access, token_type: "bearer", ...life } };
}
