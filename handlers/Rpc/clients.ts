// What to paste into an MCP client, so that it finds this server.
import type { PageContext } from "festi";

const TOKEN = "YOUR_TOKEN";

export const json = (value: unknown): string =>
  JSON.stringify(value, (_key, inner) => (typeof inner === "bigint" ? String(inner) : inner), 2);

const inShell = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** As the browser reached it. */
export function addressOf({ request: { headers }, project }: PageContext): string {
  const first = (name: string): string | undefined => headers[name]?.toString().split(",")[0]?.trim();
  const scheme = first("x-forwarded-proto") === "https" ? "https" : "http";
  return `${scheme}://${first("x-forwarded-host") ?? first("host") ?? "localhost"}${project.mountPath}`;
}

export function clientsOf(ctx: PageContext): { name: string; text: string }[] {
  const key =
    ctx.project.name
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join("-") ?? "festi";
  const url = `${addressOf(ctx)}/mcp`;
  const overHttp = { type: "http", url, headers: { Authorization: `Bearer ${TOKEN}` } };
  const overStdio = { command: "festi", args: ["mcp", "--dir", ctx.project.dir], env: { FESTI_TOKEN: TOKEN } };
  const clients = [
    {
      name: "Claude Code",
      text: `claude mcp add --transport http ${key} ${inShell(url)} --header 'Authorization: Bearer ${TOKEN}'`,
    },
    { name: "Cursor (.cursor/mcp.json)", text: json({ mcpServers: { [key]: overHttp } }) },
    { name: "VS Code (.vscode/mcp.json)", text: json({ servers: { [key]: overHttp } }) },
  ];
  // The server's folder is no business of other roles.
  const local = {
    name: ctx.t("A client on the server itself (stdio)"),
    text: json({ mcpServers: { [key]: overStdio } }),
  };
  return ctx.user?.role === "admin" ? [...clients, local] : clients;
}

export const curlFor = (ctx: PageContext, method: string, params: unknown): string =>
  [
    `curl ${inShell(`${addressOf(ctx)}/rpc/`)}`,
    `-H 'Authorization: Bearer ${TOKEN}'`,
    `-d ${inShell(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }))}`,
  ].join(" \\\n  ");
