// A method that is a store's page: its result is the data of the list, or with a key of one record.
import type { Method } from "../../core/app.ts";
import type { JsonSchema } from "../../core/cast.ts";
import { dispatch } from "../../core/dispatch.ts";
import { ValidationError } from "../../core/errors.ts";
import { Params } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import type { Located } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { MethodDefinition } from "../../definitions/types.ts";
import { KEY } from "../../store/actions/store-method.ts";
import { RESULT_SCHEMAS } from "../../store/result-schemas.ts";
import type { OwnScope } from "./methods.ts";

export function storePageMethod(
  plugin: string,
  { value, place }: Located<MethodDefinition>,
  listParams: Params | undefined,
  { app, linker, compiler }: OwnScope,
): Partial<Method> {
  for (const key of (["handler", "sql", "params"] as const).filter((other) => value[other] !== undefined))
    linker.problems.error(place.at(key).key, `a store's page has no ${quote(key)} of its own; remove this or "store"`);
  // Stores are compiled after methods, so only their names are known here.
  const ids = linker.known.project.plugins.flatMap(({ name, stores }) =>
    [...stores].map(([own, store]) => [`${name}.${own}`, store] as const),
  );
  const store = linker.find("store", new Map(ids), value.store ?? "", plugin, place.at("store")) ?? "";
  const { store: _, ...ofList } = listParams?.schema.properties ?? {};
  const declared = Object.entries({ ...ofList, key: KEY }).map(([name, schema]): [string, JsonSchema] => [
    name,
    { ...schema, optional: true },
  ]);
  return {
    params: new Params(compiler, declared),
    result: { type: "object", properties: { ...RESULT_SCHEMAS.list?.properties, ...RESULT_SCHEMAS.get?.properties } },
    isOfUseTo: (caller) => permits(caller, app.stores.byId.get(store)?.guard ?? []),
    bind(caller, given) {
      const other = given.key === undefined ? undefined : Object.keys(given).find((name) => name !== "key");
      if (other) throw new ValidationError({ [other]: caller.t('Cannot be given together with "key"') });
      const target = app.methods.get(given.key === undefined ? "store.list" : "store.get") as Method;
      return () => dispatch(app, caller, target, { ...given, store });
    },
  };
}
