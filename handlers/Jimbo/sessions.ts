// Signing in and out, and making the first admin.
import { ForbiddenError, type PageContext } from "festi";

type Credentials = Readonly<Record<"login" | "password", string>>;

/** Only a path of this site: browsers read `//host` and `/\host` as another one, and skip tabs and line ends. */
const localPath = (next: string): string => (/^\/(?![/\\])[^\p{Cc}]*$/u.test(next) ? next : "/");

export function onDisplayLogin(ctx: PageContext, { next }: { next: string }) {
  if (ctx.user) ctx.response.redirect(localPath(next));
  ctx.response.title = ctx.t("Sign in");
  return { next: localPath(next) };
}

export async function signIn(ctx: PageContext, { login, password, next }: Credentials & { next: string }) {
  const account = await ctx.accounts.verify(login, password);
  if (account) {
    await ctx.accounts.signIn(account.id);
    ctx.response.redirect(localPath(next));
  } else {
    Object.assign(ctx.response, { status: 401, title: ctx.t("Sign in") });
    ctx.response.formErrors({ password: ctx.t("The login or the password is wrong") });
  }
}

export async function signOut(ctx: PageContext) {
  await ctx.accounts.signOut();
  ctx.response.redirect("/login/");
}

export async function onDisplaySetup(ctx: PageContext, { code }: { code: string }) {
  if (!(await ctx.accounts.isSetupCode(code))) throw new ForbiddenError(ctx.t("This link is wrong, or has been used"));
  return { code };
}

export async function setUp(ctx: PageContext, { code, login, password }: Credentials & { code: string }) {
  const { id } = await ctx.accounts.setUp(code, login, password);
  await ctx.accounts.signIn(id);
  ctx.response.redirect("/");
}
