// PHP Festi's spellings of events and callbacks, as this engine names them.
import { BUILT_IN_EVENTS } from "../core/events.ts";

/** The classes whose constants name events, by the start of the events' names here. */
const OWNERS: readonly (readonly [RegExp, string])[] = [
  [/^Core$/, "core"],
  [/Rpc/, "rpc"],
  [/Theme$/, "theme"],
  [/Store|Action|ListItem/, "store"],
];

const squeezed = (name: string): string => name.toLowerCase().replaceAll(/[^a-z]/g, "");

/** The event for `Store::EVENT_ON_FETCH_LIST`, or for a constant's value such as `store_before_insert`. */
export function eventFromPhp(written: string): string | undefined {
  const [, className, constant = ""] = /^(?:(?:.*\\)?(\w+)::)?(.*)$/s.exec(written) ?? [];
  const owner = OWNERS.find(([pattern]) => pattern.test(className ?? ""))?.[1];
  const name = squeezed(constant.replace(/^((event|store|on|jimbo)[_.])+/i, "").replace(/GROPED/i, "grouped"));
  const named = BUILT_IN_EVENTS.filter((event) => squeezed(event.slice(event.indexOf("."))) === name);
  return named.find((event) => event.startsWith(`${owner}.`)) ?? named[0];
}

/** `Plugin.export` for that, for PHP's `Plugin::method`, and for a bare name in `plugin`. */
export function handlerFromPhp(written: string, plugin: string): string {
  const name = written.replace("::", ".");
  return name.includes(".") ? name : `${plugin}.${name}`;
}
