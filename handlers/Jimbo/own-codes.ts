// Turning one-time codes on and off for one's own account.
import { ConflictError, type PageContext } from "festi";
import { hasPassword, ownAccount } from "./browser-account.ts";

type Given = Readonly<Record<"secret" | "code" | "current", string>>;

export async function onDisplayCodes(ctx: PageContext, { secret }: { secret?: string } = {}) {
  const { id, login } = ownAccount(ctx);
  const { codes } = ctx.accounts;
  ctx.response.title = ctx.t("One-time codes");
  ctx.response.breadcrumbs.push({ caption: ctx.t("My account"), url: "/account/" }, { caption: ctx.response.title });
  if (await codes.isOn(id)) return {};
  return { offer: await codes.offer(login, secret), needsPassword: await hasPassword(ctx, id) };
}

function refuse(ctx: PageContext, fields: Record<string, string>, secret?: string) {
  ctx.response.formErrors(fields);
  return onDisplayCodes(ctx, { secret });
}

/** The password is asked for, so that someone at an open browser cannot lock its owner out. */
export async function turnCodesOn(ctx: PageContext, { secret, code, current }: Given) {
  const { t, accounts, response } = ctx;
  const { id, login } = ownAccount(ctx);
  if (await accounts.codes.isOn(id)) throw new ConflictError(t("One-time codes are on"));
  if ((await hasPassword(ctx, id)) && !(await accounts.verify(login, current)))
    return refuse(ctx, { current: t("This is not your password") }, secret);
  if (!(await accounts.codes.turnOn(id, secret, code)))
    return refuse(ctx, { code: t("The code is wrong, or has been used") }, secret);
  await accounts.signOutEverywhere(id);
  await accounts.signIn(id);
  response.notify(t("One-time codes are on"));
  return response.redirect("/account/");
}

export async function turnCodesOff(ctx: PageContext, { code }: Given) {
  const { t, accounts, response } = ctx;
  const { id } = ownAccount(ctx);
  if (!(await accounts.codes.verify(id, code))) return refuse(ctx, { code: t("The code is wrong, or has been used") });
  await accounts.codes.turnOff(id);
  response.notify(t("One-time codes are off"));
  return response.redirect("/account/");
}
