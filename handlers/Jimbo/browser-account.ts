// The caller's account, for what a token must not do: change how its owner signs in, or outlive itself in a new token.
import { ForbiddenError, type PageContext } from "festi";

export function ownAccount({ user, request, t }: PageContext): { id: number; login: string } {
  if (!user?.id || request.headers.authorization?.toString().match(/^Bearer/i) || !request.headers.cookie)
    throw new ForbiddenError(t("Sign in with a browser to do this"));
  return { id: user.id, login: user.login };
}

export const hasPassword = async ({ accounts }: PageContext, id: number): Promise<boolean> =>
  accounts.takesPasswords && (await accounts.get(id)).hasPassword;
