// Decides what a caller may do. Every face and every store asks here.
import { ADMIN, type Caller } from "./caller.ts";
import { FestiError } from "./errors.ts";

/** Compared as numbers, not as bits: a higher mask includes the lower ones. */
export const MASKS = { none: 0, read: 2, write: 4, exec: 6 } as const;

export type MaskName = keyof typeof MASKS;

export const isMaskName = (name: string): name is MaskName => Object.hasOwn(MASKS, name);
export const maskName = (mask: number): MaskName =>
  (Object.keys(MASKS) as MaskName[]).findLast((name) => MASKS[name] <= mask) ?? "none";

export interface Section {
  readonly name: string;
  readonly caption: string;
  /** Masks by role. */
  readonly grants: ReadonlyMap<string, number>;
}

/** Being signed in, and whatever else it names. */
export interface Requirement {
  readonly roles?: readonly string[];
  readonly section?: Section;
  readonly mask?: number;
}

/** All of it must hold, so guards narrow each other by being joined. An empty one admits everyone. */
export type Guard = readonly Requirement[];

export const ADMIN_ONLY: Guard = [{ roles: [ADMIN] }];

export const passesAll = (caller: Caller): boolean => caller.system || caller.user?.role === ADMIN;

export function maskOf(caller: Caller, section: Section): number {
  if (passesAll(caller)) return MASKS.exec;
  const { user } = caller;
  return user?.grants?.get(section.name) ?? (user && section.grants.get(user.role)) ?? MASKS.none;
}

function unmet(caller: Caller, guard: Guard): Requirement | undefined {
  if (passesAll(caller)) return undefined;
  const { user } = caller;
  return guard.find(
    ({ roles, section, mask = MASKS.exec }) =>
      !user || (roles && !roles.includes(user.role)) || (section && maskOf(caller, section) < mask),
  );
}

/** For what to offer. `writes` says that it changes data: a page that was fetched by GET still shows its forms. */
export const permits = (caller: Caller, guard: Guard, writes = false): boolean =>
  !(writes && caller.readOnly === "token") && !unmet(caller, guard);

export const signInNeeded = ({ t }: Caller): FestiError =>
  new FestiError("unauthenticated", t("Sign in, or send a valid token"));

export function permit(caller: Caller, guard: Guard, writes = false): void {
  const { t, user } = caller;
  const lacking = unmet(caller, guard);
  if (lacking && !user) throw signInNeeded(caller);
  if (lacking) {
    const { section, mask = MASKS.exec } = lacking;
    const message = section
      ? t('This needs "%s" permission in "%s"', maskName(mask), t(section.caption))
      : t("Your role may not do this");
    throw new FestiError("forbidden", message);
  }
  if (writes && caller.readOnly) {
    const message =
      caller.readOnly === "token"
        ? t("This changes data, and the token is read-only")
        : t("This may change data, so it needs a POST request, or a method that is readOnly");
    throw new FestiError("forbidden", message);
  }
}
