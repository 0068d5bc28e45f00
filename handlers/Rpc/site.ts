// The site's stores, menu and pages as data, under PHP Festi's method names.
import type { Context } from "festi";

type MenuItem = Awaited<ReturnType<Context["project"]["menu"]>>[number];

interface Address {
  readonly url: string;
  readonly area?: string;
  readonly values?: Record<string, unknown>;
}

const nodesOf = (items: readonly MenuItem[], level: number): unknown[] =>
  items.map(({ caption, url, store, items: inner = [] }) => ({
    caption,
    href: url ?? null,
    level,
    store,
    items: nodesOf(inner, level + 1),
  }));

export const getDataGridStoreModel = (ctx: Context, { pluginName, storeName }: Record<string, string>) =>
  ctx.store(`${pluginName}.${storeName}`).describe();

export const getStructureMenu = async (ctx: Context, { area }: { area?: string }) =>
  nodesOf(await ctx.project.menu(area), 1);

export const getSchemeByUrl = (ctx: Context, { url, area }: Address) => ctx.project.routes(url, area);

/** An MCP client is told that this tool only reads, and may call it without asking its user. */
export const execUrl = (ctx: Context, { url, area, values }: Address) =>
  ctx.execUrl(url, { area, values, readOnly: ctx.face === "mcp" });

export const syncRpcMethods = (ctx: Context) => ctx.project.reload();
