// Compiles all stores, after `core.createStore` has had its say on each.
import { isDeepStrictEqual } from "node:util";
import type { Caller } from "../../core/caller.ts";
import { emit } from "../../core/events.ts";
import type { Database } from "../../database/database.ts";
import type { Located } from "../../definitions/place.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import type { StoreDefinition } from "../../definitions/types.ts";
import { validate } from "../../definitions/validate.ts";
import { compileHead } from "../../store/compile/head.ts";
import { applyPresets, readPresets } from "../../store/compile/presets.ts";
import { compileStore } from "../../store/compile/store.ts";
import type { Store } from "../../store/model.ts";
import type { Stores } from "../../store/registry.ts";
import { describeFailure } from "../failure.ts";
import type { ProjectLinker } from "./linker.ts";

/** The listeners get a copy, since the document itself is kept for the next load. */
async function offer(id: string, document: Located<StoreDefinition>, caller: Caller, { problems }: ProjectLinker) {
  if (caller.listeners.of("core.createStore").length === 0) return document;
  try {
    const { definition } = await emit(caller, "core.createStore", {
      store: id,
      definition: structuredClone(document.value),
    });
    if (isDeepStrictEqual(definition, document.value)) return document;
    return validate<StoreDefinition>({ value: definition, place: document.place.detached }, "store", problems);
  } catch (error) {
    const cause = describeFailure(error).map((line) => line.trim());
    return void problems.error(
      document.place,
      `a listener of core.createStore failed on this store: ${cause.join(" ")}`,
    );
  }
}

export async function compileStores(
  stores: Stores,
  database: Database,
  linker: ProjectLinker,
  caller: Caller,
): Promise<void> {
  const documents = new Map<string, Located<StoreDefinition>>();
  // No handler runs in a project that is already known to be wrong. The built-in stores need theirs, and are right.
  const isSound = !linker.problems.hasErrors;
  const presets = readPresets(linker.known.project.plugins, linker.problems);
  for (const plugin of linker.known.project.plugins) {
    for (const [name, written] of plugin.stores) {
      const id = `${plugin.name}.${name}`;
      const offered = written && isSound ? await offer(id, written, caller, linker) : written;
      const document = offered && applyPresets(offered, presets, linker.problems);
      const isSkipped = !document || (!isSound && BUILT_IN_PLUGINS.includes(plugin.name));
      linker.heads.set(id, isSkipped ? undefined : compileHead(plugin.name, name, document, linker));
      if (document) documents.set(id, document);
    }
  }
  const compiled: Store[] = [];
  for (const [id, document] of documents) {
    const head = linker.heads.get(id);
    if (head) compiled.push({ ...(await compileStore(head, document, linker)), database, peers: stores.byId });
  }
  await linker.probe.settle();
  stores.add(compiled);
}
