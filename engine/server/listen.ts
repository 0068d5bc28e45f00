// Listens on a port, and stops without cutting a request short.
import { once } from "node:events";
import { createServer, IncomingMessage, maxHeaderSize, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Express } from "express";
import type { Limits } from "../definitions/limits.ts";
import type { HttpHandler } from "./handler.ts";

const DRAIN_MS = 10_000;
/** Longer than proxies keep an idle connection, so that none sends a request into one that is just closing. */
const KEEP_ALIVE_MS = 75_000;

export interface Listening {
  readonly url: string;
  close(): Promise<void>;
}

/** Express gives each request and response its own prototypes, which slows all that touches them unless they are born so. */
function classesFor(express: Express) {
  class Request extends IncomingMessage {}
  class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
  express.request = Object.setPrototypeOf(Request.prototype, express.request);
  express.response = Object.setPrototypeOf(Response.prototype, express.response);
  return { IncomingMessage: Request, ServerResponse: Response };
}

export async function listen(
  handler: HttpHandler,
  port: number,
  hostname: string,
  { urlLength }: Limits,
): Promise<Listening> {
  const options = { keepAliveTimeout: KEEP_ALIVE_MS, maxHeaderSize: maxHeaderSize + 2 * urlLength };
  const server = createServer({ ...options, ...classesFor(handler.express) }, handler.express).listen(port, hostname);
  await once(server, "listening");
  const { address, port: bound } = server.address() as AddressInfo;
  const name = ["0.0.0.0", "::"].includes(address) ? "localhost" : address.includes(":") ? `[${address}]` : address;
  return {
    url: `http://${name}:${bound}`,
    async close() {
      const closed = once(server.close(), "close");
      // A connection that is kept alive would hold the server open after its last answer.
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await handler.close();
      await closed;
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
