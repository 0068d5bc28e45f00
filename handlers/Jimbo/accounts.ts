// The screens for accounts and their tokens.
import { type ActionEvent, type Context, type RemoveEvent, type SaveEvent, ValidationError } from "festi";
import { requireHolding, requireHoldingAccount } from "./standing.ts";

function parseAttributes({ t }: Context, text: unknown): Record<string, string> {
  try {
    const parsed = JSON.parse(String(text ?? "{}"));
    const entries = Object.entries(parsed);
    if (
      typeof parsed === "object" &&
      !Array.isArray(parsed) &&
      entries.every(([, value]) => typeof value === "string" || Number.isSafeInteger(value))
    ) {
      return Object.fromEntries(entries.map(([name, value]) => [name, String(value)]));
    }
  } catch {
    // Refused below, like JSON of the wrong shape.
  }
  throw new ValidationError({ attributes: t("Must be a JSON object whose values are text or whole numbers") });
}

export async function saveAccount(ctx: Context, event: SaveEvent) {
  const { login, role, password, disabled } = event.values as {
    login: string;
    role: string;
    password?: string | null;
    disabled?: boolean;
  };
  const attributes = "attributes" in event.values ? parseAttributes(ctx, event.values.attributes) : undefined;
  const values = { login, role, password: password ?? undefined, disabled, attributes };
  const id = event.row && Number(event.key);
  if (id !== undefined) await requireHoldingAccount(ctx, id);
  if (role !== undefined) await requireHolding(ctx, { role, id });
  if (id === undefined) event.key = (await ctx.accounts.create(values)).id;
  else await ctx.accounts.update(id, values);
  event.isUpdated = true;
}

export async function removeAccount(ctx: Context, event: RemoveEvent) {
  await requireHoldingAccount(ctx, event.key);
  await ctx.accounts.remove(Number(event.key));
  event.isUpdated = true;
}

export async function createTokenFor(ctx: Context, { keys }: ActionEvent) {
  if (keys.length !== 1) throw new ValidationError({ keys: ctx.t("Choose one account") });
  await requireHoldingAccount(ctx, keys[0]);
  const { token } = await ctx.accounts.createToken(Number(keys[0]));
  return { message: ctx.t("Copy this token now. It is not shown again."), result: token };
}

export async function resetCodes(ctx: Context, { keys }: ActionEvent) {
  for (const key of keys) {
    await requireHoldingAccount(ctx, key);
    await ctx.accounts.codes.turnOff(Number(key));
  }
  return { message: ctx.t("One-time codes are off") };
}

export async function removeToken(ctx: Context, event: RemoveEvent) {
  await requireHoldingAccount(ctx, event.row.account_id);
  event.isUpdated = await ctx.accounts.revokeToken(Number(event.key));
}
