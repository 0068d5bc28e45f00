// MCP on stdio.
import { once } from "node:events";
import type { Writable } from "node:stream";
import { StdioServerTransport, serveStdio } from "@modelcontextprotocol/server/stdio";
import type { Host } from "../app/host.ts";
import { createMcpServer } from "./server.ts";

/** Ends when the client closes its side. */
export async function serveMcpOnStdio(host: Host, token: string | undefined, output: Writable): Promise<void> {
  serveStdio(() => createMcpServer(host, token), { transport: new StdioServerTransport(process.stdin, output) });
  await once(process.stdin, "end");
}
