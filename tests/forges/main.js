// Runs one stand-in forge on a free loopback port, until its standard input ends. It prints its address first.
//
//   node main.js github|gitea|forgejo|gitlab [CERTIFICATE KEY]
//
// A test acts on it by posting JSON to /_/COMMAND, where a command is a method of Actions.

import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { Actions } from "./world/Actions.js";
import { serve } from "./world/serve.js";
import { World } from "./world/World.js";

const [type, certificate, key] = process.argv.slice(2);
const world = new World();
const { dialectOf } = await import(`./dialects/${type === "forgejo" ? "gitea" : type}.js`);
const dialect = dialectOf(world, type);
const handler = serve(world, dialect, new Actions(world, dialect));
const server = certificate
  ? https.createServer({ cert: readFileSync(certificate), key: readFileSync(key) }, handler)
  : http.createServer(handler);

// A connection that is closed just as it is used again would look like an outage.
server.keepAliveTimeout = 0;
server.listen(0, "127.0.0.1", () => {
  world.url = `${certificate ? "https" : "http"}://127.0.0.1:${server.address().port}`;
  console.log(world.url);
});
process.stdin.resume().on("end", () => {
  world.remove();
  process.exit();
});
