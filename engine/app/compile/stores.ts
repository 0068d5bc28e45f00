// Compiles all stores, after `core.createStore` has had its say on each.
import type { Caller } from "../../core/caller.ts";
import { emit } from "../../core/events.ts";
import type { Database } from "../../database/database.ts";
import type { Located } from "../../definitions/place.ts";
import type { StoreDefinition } from "../../definitions/types.ts";
import { validate } from "../../definitions/validate.ts";
import { compileHead } from "../../store/compile/head.ts";
import { compileStore } from "../../store/compile/store.ts";
import type { Stores } from "../../store/registry.ts";
import type { ProjectLinker } from "./linker.ts";

/** The listeners get a copy, since the document itself is kept for the next load. */
async function offer(id: string, document: Located<StoreDefinition>, caller: Caller, linker: ProjectLinker) {
  if (caller.listeners.of("core.createStore").length === 0 || linker.problems.hasErrors) return document;
  const { definition } = await emit(caller, "core.createStore", {
    store: id,
    definition: structuredClone(document.value),
  });
  return validate<StoreDefinition>({ value: definition, place: document.place.detached }, "store", linker.problems);
}

export async function compileStores(
  stores: Stores,
  database: Database,
  linker: ProjectLinker,
  caller: Caller,
): Promise<void> {
  const documents = new Map<string, Located<StoreDefinition>>();
  for (const plugin of linker.known.project.plugins) {
    for (const [name, written] of plugin.stores) {
      const id = `${plugin.name}.${name}`;
      const document = written && (await offer(id, written, caller, linker));
      linker.heads.set(id, document && compileHead(plugin.name, name, document, linker));
      if (document) documents.set(id, document);
    }
  }
  stores.add(
    [...documents].flatMap(([id, document]) => {
      const head = linker.heads.get(id);
      return head ? [{ ...compileStore(head, document, linker), database, peers: stores.byId }] : [];
    }),
  );
}
