// Between Node's request and response and the SDK's. Its own adapter also turns the parsed body back into a stream, which
// the SDK then copies and never reads.
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { McpHttpHandler } from "@modelcontextprotocol/server";

export async function relay(
  handler: McpHttpHandler,
  { method, headers: given }: IncomingMessage,
  response: ServerResponse,
  parsedBody: unknown,
): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  // A cancellation ends the response too, and so stops the work.
  const abort = (): void => controller.abort();
  if (response.destroyed) abort();
  response.once("close", abort);
  const headers = Object.entries(given).map(([name, value]): [string, string] => [name, String(value)]);
  const answer = await handler.fetch(new Request("http://localhost/mcp", { method, headers, signal }), { parsedBody });
  if (response.writableEnded) return void (await answer.body?.cancel());
  response.writeHead(answer.status, Object.fromEntries(answer.headers));
  try {
    for await (const chunk of answer.body ?? []) {
      if (response.writableEnded || signal.aborted) break;
      if (!response.write(chunk)) await once(response, "drain", { signal });
    }
  } catch {
    // The client has gone.
  }
  response.off("close", abort).end();
}
