// The home page: the stores that the user may open, with their sizes.
import type { PageContext } from "festi";

/** More would make the page wait on its counts. */
const MOST_COUNTED = 24;
const COUNT_LIMIT = 10_000;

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

export async function onDisplayHome(ctx: PageContext) {
  const all = await ctx.call<{ stores: Summary[] }>("store.describe");
  const listed = all.stores.filter(({ name, actions }) => !name.startsWith("Jimbo.") && actions.includes("list"));
  const stores = listed.map(async (store) => ({
    ...store,
    path: ctx.project.storePath(store.name),
    // One store that cannot be read must not take the home page with it.
    size: listed.length <= MOST_COUNTED ? await sizeOf(ctx, store.name).catch(() => undefined) : undefined,
  }));
  return { stores: await Promise.all(stores) };
}
