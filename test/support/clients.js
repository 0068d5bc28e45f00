// Clients for JSON-RPC and MCP. Both return a method's result, and throw its error with `code` and `fields`.
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";

const failure = ({ message, ...data }) => Object.assign(new Error(message), data);

export async function postRpc(url, body, headers = {}) {
  const response = await fetch(`${url}/rpc/`, {
    method: "POST",
    headers,
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  const text = await response.text();
  return { status: response.status, headers: response.headers, answer: text === "" ? undefined : JSON.parse(text) };
}

export const bearer = (token) => (token ? { Authorization: `Bearer ${token}` } : {});

export const rpcClient = (url, token) => async (method, params) => {
  const { answer } = await postRpc(url, { jsonrpc: "2.0", id: 1, method, params }, bearer(token));
  if (answer.error) throw failure({ ...answer.error.data, message: answer.error.message, rpcCode: answer.error.code });
  return answer.result;
};

/** The official client's options for each generation of the protocol. */
export const GENERATIONS = { "2025-11-25": undefined, "2026-07-28": { versionNegotiation: { mode: "auto" } } };

export async function connectMcp(url, token, options) {
  const client = new Client({ name: "test", version: "1" }, options);
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit: { headers: bearer(token) } }),
  );
  return client;
}

export const toolCaller = (client) => async (method, params) => {
  const { isError, content, structuredContent } = await client.callTool({
    name: method.replace(".", "_"),
    arguments: params,
  });
  const [{ text }] = content;
  if (isError) throw failure(structuredContent?.error ?? { code: text.split(":")[0], message: text });
  if (content.length > 1) return structuredContent;
  return structuredContent.result === text ? text : JSON.parse(text);
};

/** The error that `work` fails with. */
export async function failureOf(work) {
  const result = await work.then(
    (value) => ({ value }),
    (error) => ({ error }),
  );
  if (!result.error) throw new Error(`this should have failed, but gave ${JSON.stringify(result.value)}`);
  return result.error;
}

export const codeOf = async (work) => (await failureOf(work)).code;
