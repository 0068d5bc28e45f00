// Finds the store that a caller names.
import type { Caller } from "../core/caller.ts";
import { NotFoundError, ValidationError } from "../core/errors.ts";
import { choices } from "../core/params.ts";
import { permit, signInNeeded } from "../core/permissions.ts";
import { groupBy } from "../database/group-by.ts";
import { closest } from "../definitions/suggest.ts";
import { usableActions } from "./actions/describe.ts";
import type { Store } from "./model.ts";

export class Stores {
  /** By `Plugin.name`. */
  readonly byId = new Map<string, Store>();
  #byName = new Map<string, Store[]>();

  add(stores: readonly Store[]): void {
    for (const store of stores) this.byId.set(store.id, store);
    this.#byName = groupBy(this.byId.values(), (store) => store.name);
  }

  usableBy(caller: Caller): Store[] {
    return [...this.byId.values()].filter((store) => usableActions(store, caller).length > 0);
  }

  /** Returns a store that the caller may read. An error names no store that they may not. */
  open(name: string, caller: Caller): Store {
    const store = this.byId.get(name) ?? this.#byBareName(name, caller);
    permit(caller, store.guard);
    return store;
  }

  #byBareName(name: string, caller: Caller): Store {
    const { t } = caller;
    const named = this.#byName.get(name) ?? [];
    const usable = named.length > 1 ? named.filter((store) => usableActions(store, caller).length > 0) : named;
    if (usable.length > 1) {
      throw new ValidationError({
        store: `${t("Several plugins have this store.")} ${choices(
          t,
          "",
          usable.map(({ id }) => id),
        )}`,
      });
    }
    const store = usable[0] ?? named[0];
    if (store) return store;
    if (!caller.user) throw signInNeeded(caller);
    const all = this.usableBy(caller);
    const near = closest(
      name,
      all.map((other) => other.name),
    );
    const meant = all.find((other) => other.name === near)?.id ?? name;
    throw new NotFoundError(
      `${t('There is no store "%s".', name)} ${choices(
        t,
        meant,
        all.map(({ id }) => id),
      )}`,
    );
  }
}
