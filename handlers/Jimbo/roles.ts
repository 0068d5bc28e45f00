// The screen for roles. Those of the project's settings are changed in that file.
import { ConflictError, type Context, ForbiddenError, type RemoveEvent, type SaveEvent, ValidationError } from "festi";
import { requireHolding } from "./standing.ts";

export async function roleRows(ctx: Context) {
  return [...(await ctx.accounts.roles())].map(([name, caption]) => ({
    name,
    caption: ctx.t(caption),
    declared: ctx.project.roles.has(name),
  }));
}

async function requireOwn(ctx: Context, name: string): Promise<void> {
  if (ctx.project.roles.has(name))
    throw new ForbiddenError(ctx.t("This role is defined in festi.yaml; change it there"));
  await requireHolding(ctx, { role: name });
}

export async function saveRole(ctx: Context, event: SaveEvent) {
  const name = String(event.key ?? event.values.name);
  const { caption } = event.values;
  if (event.row) {
    await requireOwn(ctx, name);
    await ctx.db.update("festi_account_roles", { caption }, { name });
  } else {
    if (!/^[A-Za-z][\w-]*$/.test(name))
      throw new ValidationError({ name: ctx.t("Start with a letter, then use letters, digits, _ or -") });
    if ((await ctx.accounts.roles()).has(name))
      throw new ValidationError({ name: ctx.t("Another row has this value") });
    await ctx.db.insert("festi_account_roles", { name, caption });
    // A role of this name may once have stood in the settings.
    await ctx.db.delete("festi_role_grants", { role: name });
  }
  event.isUpdated = true;
}

export async function removeRole(ctx: Context, event: RemoveEvent) {
  const name = String(event.key);
  await requireOwn(ctx, name);
  const holders = await ctx.db.select("festi_accounts", { role: name }, { fields: ["id"], limit: 1 });
  if (holders.length > 0) throw new ConflictError(ctx.t("Accounts still have this role. Give them another first."));
  await ctx.db.delete("festi_role_grants", { role: name });
  await ctx.db.delete("festi_account_roles", { name });
  event.isUpdated = true;
}
