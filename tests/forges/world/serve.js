import { spawn } from "node:child_process";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { authorize, token } from "./oauth.js";
import { gitEnvironment, Refusal } from "./World.js";

const outage = { status: 502, headers: { "Content-Type": "text/html" }, text: "<h1>502 Bad Gateway</h1>" };

/** The handler of all requests: the test's commands, OAuth, git, and the dialect's API. */
export function serve(world, dialect, actions) {
  async function answer(request) {
    const url = new URL(request.url, world.url);
    const path = url.pathname;
    const body = await buffer(request);
    if (path.startsWith("/_/")) return { json: (await actions[path.slice(3)](JSON.parse(body))) ?? {} };
    if (world.trouble?.kind === "down") return outage;
    if (path === dialect.oauth.authorize) return authorize(world, dialect, url);
    if (path === dialect.oauth.token) {
      const reply = token(world, dialect, Object.fromEntries(new URLSearchParams(body.toString())));
      const asForm = dialect.oauth.answersInForms && !request.headers.accept?.includes("application/json");
      return asForm ? { text: `${new URLSearchParams(reply.json)}` } : reply;
    }

    if (path.includes(".git/")) return git(world, dialect, request, url, body);
    if (path.startsWith(dialect.root)) return api(world, dialect, request, url, body);
    return { status: 404 };
  }

  return async (request, response) => {
    const reply = await answer(request).catch((error) => {
      world.faults.push(`${request.method} ${request.url}: ${error.stack}`);
      return { status: 500, json: { message: error.stack } };
    });
    const type = reply.json === undefined ? {} : { "Content-Type": "application/json; charset=utf-8" };
    response.writeHead(reply.status ?? 200, { ...type, ...reply.headers });
    response.end(reply.text ?? JSON.stringify(reply.json));
  };
}

function api(world, dialect, request, url, text) {
  const path = url.pathname.slice(dialect.root.length);
  const route = Object.keys(dialect.routes).find((one) => patternOf(one).test(`${request.method} ${path}`));
  if (!route) throw new Error("the stand-in has no such route");
  if (!request.headers["user-agent"]) throw new Error("a request must name its program");
  if (text.length > 0 && !request.headers["content-type"]?.startsWith("application/json")) throw new Error("no JSON");

  const trouble = troubleFor(world, dialect, route);
  if (trouble) return trouble;

  const user = world.userOf(/^Bearer (.+)/.exec(request.headers.authorization)?.[1]);
  const holes = Object.entries(patternOf(route).exec(`${request.method} ${path}`).groups ?? {});
  const params = Object.fromEntries(holes.map(([name, value]) => [name, decodeURIComponent(value)]));
  const [query, body] = [Object.fromEntries(url.searchParams), text.length > 0 ? JSON.parse(text) : undefined];
  const operation = dialect.description.operation(route);
  operation.checkRequest(query, body);
  try {
    if (!user) throw new Refusal(401, "Unauthorized");
    const reply = dialect.routes[route]({ user, params, query, body, url });
    return reply.json === undefined || reply.status >= 300 ? reply : { ...reply, json: operation.reply(reply.json) };
  } catch (error) {
    if (error instanceof Refusal) return { status: error.status, json: dialect.refusal(error) };
    throw error;
  }
}

const patternOf = (route) => new RegExp(`^${route.replace(/{(\w+)}/g, "(?<$1>[^/]+)")}$`);

/** A rate limit begins with the first status that it refuses. */
function troubleFor(world, dialect, route) {
  const { trouble } = world;
  if (!trouble || !route.includes("/statuses")) return null;
  trouble.end ??= Math.ceil(Date.now() / 1000) + trouble.seconds;
  if (trouble.kind === "limited" && Date.now() / 1000 >= trouble.end) return null;
  world.counts.refusedStatuses++;
  return trouble.kind === "limited" ? dialect.limited(trouble.end) : outage;
}

/** Git's smart protocol, for fetching. */
async function git(world, dialect, request, url, body) {
  const [name, rest] = url.pathname.slice(1).split(".git/");
  const repository = world.repository(name);
  const moved = world.repositories.find((one) => one.oldNames.includes(name));
  if (!repository && moved) {
    return { status: 301, headers: { Location: `${world.pageOf(moved)}.git/${rest}${url.search}` } };
  }

  const [login, password] = atob(request.headers.authorization?.slice("Basic ".length) ?? "").split(":");
  const user = (dialect.gitLogin ?? login) === login ? world.userOf(password) : undefined;
  if (!user && (password || !repository || repository.isPrivate)) {
    return { status: 401, headers: { "WWW-Authenticate": 'Basic realm="forge"' } };
  }

  if (!repository || !world.may(user, repository, "read")) return { status: 404 };
  const isListing = rest === "info/refs";
  const env = { ...gitEnvironment, GIT_PROTOCOL: request.headers["git-protocol"] };
  const words = ["upload-pack", "--stateless-rpc", ...(isListing ? ["--advertise-refs"] : [])];
  const child = spawn("git", [...words, world.gitFolder(repository)], { env, stdio: ["pipe", "pipe", "ignore"] });
  child.stdin.on("error", () => {}).end(request.headers["content-encoding"] === "gzip" ? gunzipSync(body) : body);
  const greeting = Buffer.from(isListing ? "001e# service=git-upload-pack\n0000" : "");
  return {
    headers: { "Content-Type": `application/x-git-upload-pack-${isListing ? "advertisement" : "result"}` },
    text: Buffer.concat([greeting, await buffer(child.stdout)]),
  };
}

/** One page of a list, and the link to the next as all four forges give it. */
export function paged(items, { url, query }, sizeName, usual, most) {
  const [size, page] = [Math.min(Number(query[sizeName] ?? usual), most), Number(query.page ?? 1)];
  const next = new URL(url);
  next.searchParams.set("page", page + 1);
  const headers = page * size < items.length ? { Link: `<${next}>; rel="next"` } : {};
  return { headers, json: items.slice((page - 1) * size, page * size) };
}
