// What everyone may do with their own account: its password, its language and its tokens.
import { FestiError, ForbiddenError, NotFoundError, type PageContext, ValidationError } from "festi";
import { hasPassword, ownAccount } from "./browser-account.ts";

const DAY_MS = 86_400_000;

function ownId({ user, t }: PageContext): number {
  if (!user?.id) throw new ForbiddenError(t("You have no account here"));
  return user.id;
}

export async function onDisplayAccount(ctx: PageContext) {
  ctx.response.title = ctx.t("My account");
  const languages = [...ctx.project.languages].map(([code, name]) => ({ code, name }));
  const { accounts } = ctx;
  const id = ownId(ctx);
  return {
    languages,
    hasPassword: await hasPassword(ctx, id),
    hasCodes: await accounts.codes.isOn(id),
    tokens: await accounts.listTokens(id),
  };
}

/** Goes back to the page, or shows it again with what was wrong. */
async function submit(ctx: PageContext, notice: string | undefined, work: (id: number) => Promise<unknown>) {
  try {
    await work(ownId(ctx));
    if (notice) ctx.response.notify(notice);
    return ctx.response.redirect("/account/");
  } catch (error) {
    if (!(error instanceof FestiError) || !error.data.fields) throw error;
    ctx.response.formErrors(error.data.fields);
    return onDisplayAccount(ctx);
  }
}

export function setLanguage(ctx: PageContext, { language }: { language: string }) {
  if (!ctx.project.languages.has(language))
    throw new ValidationError(ctx.t("Must be one of: %s", [...ctx.project.languages.keys()].join(", ")));
  return submit(ctx, undefined, (id) => ctx.accounts.update(id, { language }));
}

export function changePassword(ctx: PageContext, { current, password }: { current: string; password: string }) {
  return submit(ctx, ctx.t("The password has been changed"), async (id) => {
    if (!(await ctx.accounts.verify(ctx.user?.login ?? "", current)))
      throw new ValidationError({ current: ctx.t("This is not your password") });
    await ctx.accounts.update(id, { password });
    await ctx.accounts.signIn(id);
  });
}

export async function createToken(
  ctx: PageContext,
  { name, days, readOnly }: { name: string; days?: number; readOnly: boolean },
) {
  const expiresAt = days ? new Date(Date.now() + days * DAY_MS).toISOString().slice(0, 19).replace("T", " ") : null;
  const { token } = await ctx.accounts.createToken(ownAccount(ctx).id, {
    name: name.replace(/\p{Cc}/gu, "") || null,
    readOnly,
    expiresAt,
  });
  return { ...(await onDisplayAccount(ctx)), token };
}

export function revokeToken(ctx: PageContext, { id: token }: { id: number }) {
  return submit(ctx, ctx.t("The token has been revoked"), async (id) => {
    if (!(await ctx.accounts.listTokens(id)).some((own) => own.id === token))
      throw new NotFoundError(ctx.t("You have no such token"));
    await ctx.accounts.revokeToken(token);
  });
}
