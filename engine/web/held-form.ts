// Keeps a form that was sent without a valid session, in the pages that follow, until its sender can send it again.
import type { Content } from "./layout.ts";
import { isRead, type Visit } from "./visit.ts";

type Pair = readonly [name: string, value: string];

const isPair = (item: unknown): item is Pair =>
  Array.isArray(item) && item.length === 2 && item.every((part) => typeof part === "string");

/** What one of this site's forms sent. Undefined for any other request. */
export function fieldsToHold({ page: { request } }: Visit): Pair[] | undefined {
  if (isRead(request) || !request.body._csrf) return undefined;
  const pairs = Object.entries(request.body).flatMap(([name, value]) => [value].flat().map((item) => [name, item]));
  const held = pairs.filter((pair) => pair[0] !== "_csrf" && isPair(pair)) as unknown as Pair[];
  return held.length > 0 ? held : undefined;
}

/** What the sign-in form has carried along as `_held`. */
export function heldFields({ page: { request } }: Visit): Pair[] | undefined {
  try {
    const pairs: unknown = JSON.parse(String(request.body._held ?? "null"));
    return Array.isArray(pairs) && pairs.every(isPair) ? pairs : undefined;
  } catch {
    return undefined;
  }
}

export function signInToSend({ app, caller: { t } }: Visit, path: string, fields: readonly Pair[]): Content {
  const { oidc, password } = app.project.settings?.value.signIn ?? {};
  const provider = oidc && (oidc.caption ? t(oidc.caption) : t("Sign in with your organisation"));
  // Only the password's form can carry them; a provider's pages know nothing of them.
  const form = password === false ? {} : { _held: JSON.stringify(fields) };
  return {
    plugin: "",
    template: "sign-in.njk",
    values: { next: path, form, provider, hidesPassword: password === false },
  };
}

/** Nothing is sent without a click, so a page of another site gains nothing by leading someone here. */
export const sendAgain = (path: string, fields: readonly Pair[], csrf: string): Content => ({
  plugin: "",
  template: "send-again.njk",
  values: { path, fields, csrf },
});
