// The types that know a project's own stores and methods. Until `festi types` has filled them in, any name will do.
import type { MethodEvent as AnyMethodEvent } from "../../core/dispatch.ts";
import type { Values } from "../../core/params.ts";
import type { ActionEvent as AnyActionEvent } from "../../store/actions/custom.ts";
import type { RemoveEvent as AnyRemoveEvent } from "../../store/actions/remove.ts";
import type { Key } from "../../store/keys.ts";
import type { Row } from "../../store/rows.ts";
import type { SaveEvent as AnySaveEvent } from "../../store/save/save.ts";

/** `festi types` adds `stores` and `methods`, each by every name that reaches it. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface ProjectTypes {}

/** What is known of one store. As it stands, of any store. */
export interface StoreShape {
  readonly row: Row;
  /** What a caller may save. */
  readonly values: Values;
  /** What a listener may save: other columns too. */
  readonly saved: Values;
  readonly key: Key;
  readonly field: string;
  /** By action, what its form asks for. */
  readonly forms: Readonly<Record<string, Values>>;
}

interface MethodShape {
  /** What a caller gives. */
  readonly args: Values;
  /** What the handler gets, with the defaults filled in. */
  readonly params: Values;
  readonly result: unknown;
}

type Declared<Kind extends string, Any> = ProjectTypes extends Record<Kind, infer All> ? All : Record<string, Any>;
type Stores = Declared<"stores", StoreShape>;
type Methods = Declared<"methods", MethodShape>;

export type StoreName = keyof Stores & string;
export type MethodName = keyof Methods & string;

export type ShapeOf<Name extends StoreName> = Stores[Name] extends StoreShape ? Stores[Name] : StoreShape;
type MethodOf<Name extends MethodName> = Methods[Name] extends MethodShape ? Methods[Name] : MethodShape;

export type StoreRow<Name extends StoreName> = ShapeOf<Name>["row"];
export type MethodParams<Name extends MethodName> = MethodOf<Name>["params"];
export type MethodResult<Name extends MethodName> = MethodOf<Name>["result"];

export type Call = <Result = unknown, Name extends MethodName = MethodName>(
  name: Name,
  params?: MethodOf<Name>["args"] | readonly unknown[],
) => Promise<Result>;

/** `Event` itself where no name is given, else with `Exact` in place of its vaguer keys. */
type Narrowed<Name, Event, Exact> = [Name] extends [never] ? Event : Omit<Event, keyof Exact> & Exact;

export type SaveEvent<Name extends StoreName = never> = Narrowed<
  Name,
  AnySaveEvent,
  { key: ShapeOf<Name>["key"] | null; values: ShapeOf<Name>["saved"]; readonly row: StoreRow<Name> | undefined }
>;

export type RemoveEvent<Name extends StoreName = never> = Narrowed<
  Name,
  AnyRemoveEvent,
  { readonly key: ShapeOf<Name>["key"]; readonly row: StoreRow<Name> }
>;

export type ActionEvent<Name extends StoreName = never, Action extends keyof ShapeOf<Name>["forms"] = never> = Narrowed<
  Name,
  AnyActionEvent,
  {
    readonly keys: readonly ShapeOf<Name>["key"][];
    readonly rows: readonly StoreRow<Name>[];
    readonly values: [Action] extends [never] ? Values : ShapeOf<Name>["forms"][Action];
  }
>;

/** `store.loadActionRows`. */
export interface RowsEvent<Name extends StoreName = never> {
  readonly store: string;
  rows: ([Name] extends [never] ? Row : StoreRow<Name>)[];
}

export type MethodEvent<Name extends MethodName = never> = Narrowed<
  Name,
  AnyMethodEvent,
  { params: MethodParams<Name>; result?: MethodResult<Name> }
>;
