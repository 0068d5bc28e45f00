// The stores as MCP resources.
import { type Context, FestiError, ValidationError } from "festi";

interface Summary {
  readonly name: string;
  readonly caption: string;
  readonly description?: string;
  readonly actions: readonly string[];
}

async function storesOf(ctx: Context): Promise<Summary[]> {
  try {
    return (await ctx.call<{ stores: Summary[] }>("store.describe")).stores;
  } catch (error) {
    if (error instanceof FestiError && error.code === "unauthenticated") return [];
    throw error;
  }
}

const asResource = ({ name, caption, description }: Summary, part: string) => ({
  uri: `festi://stores/${encodeURIComponent(name)}/${part}`,
  name: `${name} ${part}`,
  title: `${caption}: ${part}`,
  description,
});

export const storeNames = async (ctx: Context) => (await storesOf(ctx)).map(({ name }) => name);

export const listSchemas = async (ctx: Context) => (await storesOf(ctx)).map((store) => asResource(store, "schema"));

export const listRows = async (ctx: Context) =>
  (await storesOf(ctx)).filter(({ actions }) => actions.includes("list")).map((store) => asResource(store, "rows"));

export async function readRow(ctx: Context, { store, key }: { store: string; key: string }) {
  const fields = (await ctx.store(store).describe()).key;
  let parts: unknown = key;
  try {
    if (fields.length > 1) parts = JSON.parse(key);
  } catch {
    throw new ValidationError({ key: ctx.t("Must be a JSON object with: %s", fields.join(", ")) });
  }
  return ctx.call("store.get", { store, key: parts });
}
