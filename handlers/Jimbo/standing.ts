// Nobody may hand out, or take over, more than they hold themselves.
import { type Context, ForbiddenError } from "festi";

export async function requireHolding(ctx: Context, who: { role: string; id?: number }): Promise<void> {
  if (!(await ctx.accounts.holdsAllOf(who)))
    throw new ForbiddenError(ctx.t("This concerns more access than you hold yourself"));
}

export async function requireHoldingAccount(ctx: Context, id: unknown): Promise<void> {
  await requireHolding(ctx, await ctx.accounts.get(Number(id)));
}
