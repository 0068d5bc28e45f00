// `S%name%` and its kin in definitions. What they stand for is bound as a value, never written into SQL.
import type { User } from "../core/caller.ts";

export const PLACEHOLDERS = /(?<!\w)([SCG])%(\w+)%/g;

function attributeOf(user: User | undefined, name: string): string | undefined {
  if (!user) return undefined;
  const own = { ...user.attributes, auth_id: user.id?.toString(), auth_login: user.login, auth_role: user.role };
  return Object.hasOwn(own, name) ? own[name as keyof typeof own] || undefined : undefined;
}

/** Returns the input itself where it has no placeholder, and undefined where one has no value. */
export function expandPlaceholders(input: unknown, user: User | undefined): unknown {
  if (Array.isArray(input)) {
    const items = input.map((item) => expandPlaceholders(item, user));
    if (items.includes(undefined)) return undefined;
    return items.every((item, index) => item === input[index]) ? input : items;
  }
  if (typeof input !== "string") return input;
  let complete = true;
  const text = input.replace(PLACEHOLDERS, (_, _kind, name: string) => {
    const value = attributeOf(user, name);
    complete &&= value !== undefined;
    return value ?? "";
  });
  return complete ? text : undefined;
}
