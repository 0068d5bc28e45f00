// The home page: the stores that the user may open, with their sizes, and the latest changes in them.
import type { PageContext } from "festi";

/** More would make the page wait on its counts. */
const MOST_COUNTED = 24;
const COUNT_LIMIT = 10_000;
const AUDIT_LOG = "Jimbo.festi_audit_log";
const MOST_CHANGES = 8;

interface Summary {
  readonly name: string;
  readonly caption: string;
  readonly actions: readonly string[];
}

async function sizeOf(ctx: PageContext, store: string): Promise<string> {
  const { total } = await ctx.store(store).list({ limit: 1, fields: [], countLimit: COUNT_LIMIT });
  const count = (total ?? COUNT_LIMIT).toLocaleString(ctx.t.language);
  return total === null ? ctx.t("More than %s rows", count) : ctx.t.plural("%2$s row", "%2$s rows", total, count);
}

async function changesIn(ctx: PageContext, stores: readonly Summary[]) {
  const { rows } = await ctx.store(AUDIT_LOG).list({
    filter: { store: stores.map(({ name }) => name) },
    fields: ["logged_at", "login", "store", "row_key", "action"],
    limit: MOST_CHANGES,
    count: false,
  });
  return rows.map((row) => {
    const { name = "", caption, actions = [] } = stores.find((store) => store.name === row.store) ?? {};
    const key = String(row.row_key);
    // The log joins the parts of a composite key, which cannot be told apart again.
    const opens = actions.includes("info") && row.action !== "remove" && key !== "" && !key.includes(", ");
    const query = opens ? `?${new URLSearchParams({ action: "info", key })}` : "";
    return { ...row, caption, path: ctx.project.storePath(name) + query };
  });
}

export async function onDisplayHome(ctx: PageContext) {
  const all = await ctx.call<{ stores: Summary[] }>("store.describe");
  const listed = all.stores.filter(({ name, actions }) => !name.startsWith("Jimbo.") && actions.includes("list"));
  const stores = listed.map(async (store) => ({
    ...store,
    path: ctx.project.storePath(store.name),
    // One store that cannot be read must not take the home page with it.
    size: listed.length <= MOST_COUNTED ? await sizeOf(ctx, store.name).catch(() => undefined) : undefined,
  }));
  const readsLog = all.stores.some(({ name, actions }) => name === AUDIT_LOG && actions.includes("list"));
  return { stores: await Promise.all(stores), changes: readsLog ? await changesIn(ctx, listed) : [] };
}
