// Signing in and out, and making the first admin.
import { ForbiddenError, NotFoundError, type PageContext } from "festi";

type Credentials = Readonly<Record<"login" | "password", string>>;

/** Only a path of this site: browsers read `//host` and `/\host` as another one, and skip tabs and line ends. */
const localPath = (next: string): string => (/^\/(?![/\\])[^\p{Cc}]*$/u.test(next) ? next : "/");

/** What the sign-in form needs, whichever step it is at. */
function formFor({ accounts, response, t }: PageContext, next: string, ticket?: string) {
  response.title = t("Sign in");
  const provider =
    accounts.oidc && (accounts.oidc.caption ? t(accounts.oidc.caption) : t("Sign in with your organisation"));
  return { next: localPath(next), ticket, provider, hidesPassword: !accounts.takesPasswords };
}

function refuse(ctx: PageContext, fields: Record<string, string>, next: string, ticket?: string) {
  ctx.response.status = 401;
  ctx.response.formErrors(fields);
  return formFor(ctx, next, ticket);
}

async function enter(ctx: PageContext, id: number, next: string): Promise<void> {
  await ctx.accounts.signIn(id);
  ctx.response.redirect(localPath(next));
}

/** An account that has one-time codes gets no session yet, only the form for its code. */
async function passFirstStep(ctx: PageContext, id: number, next: string) {
  const ticket = await ctx.accounts.codes.ticketFor(id);
  return ticket === undefined ? enter(ctx, id, next) : formFor(ctx, next, ticket);
}

export function onDisplayLogin(ctx: PageContext, { next }: { next: string }) {
  if (ctx.user) ctx.response.redirect(localPath(next));
  return formFor(ctx, next);
}

export async function signIn(ctx: PageContext, { login, password, next }: Credentials & { next: string }) {
  const account = await ctx.accounts.verify(login, password);
  if (!account) return refuse(ctx, { password: ctx.t("The login or the password is wrong") }, next);
  return passFirstStep(ctx, account.id, next);
}

export async function signInWithCode(
  ctx: PageContext,
  { ticket, code, next }: Record<"ticket" | "code" | "next", string>,
) {
  const id = await ctx.accounts.codes.holderOf(ticket);
  if (id === undefined) return refuse(ctx, { login: ctx.t("That took too long. Sign in again.") }, next);
  if (await ctx.accounts.codes.verify(id, code)) return enter(ctx, id, next);
  return refuse(ctx, { code: ctx.t("The code is wrong, or has been used") }, next, ticket);
}

function providerOf({ accounts, t }: PageContext) {
  if (!accounts.oidc) throw new NotFoundError(t("There is no page at this address"));
  return accounts.oidc;
}

export async function onDisplayProvider(ctx: PageContext, { next }: { next: string }) {
  ctx.response.redirect(await providerOf(ctx).begin(localPath(next)));
}

export async function onDisplayCallback(ctx: PageContext) {
  const { account, next } = await providerOf(ctx).finish();
  return passFirstStep(ctx, account.id, next);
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
