import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";

/** A reverse proxy on loopback that can be cut off from its server, as a real one is in an outage. */
export class ReverseProxy {
  upstream = "";
  private isCut = false;
  private readonly listener = createServer((incoming, outgoing) => {
    if (this.isCut) return void outgoing.writeHead(502).end();

    const { method, headers } = incoming;
    const onward = request(this.upstream + incoming.url, { method, headers }, (reply) => {
      outgoing.writeHead(reply.statusCode ?? 502, reply.headers);
      reply.pipe(outgoing);
    });
    onward.on("error", () => outgoing.destroy());
    outgoing.on("close", () => outgoing.writableFinished || onward.destroy());
    incoming.pipe(onward);
  });

  async listen(): Promise<string> {
    await once(this.listener.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.listener.address() as AddressInfo).port}`;
  }

  cut() {
    this.isCut = true;
    this.listener.closeAllConnections();
  }

  mend() {
    this.isCut = false;
  }

  close() {
    this.cut();
    this.listener.close();
  }
}
