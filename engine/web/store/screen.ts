// One store on one visit: its description, the calls that its pages make, and the links between them.
import { createStoreClient, type StoreClient } from "../../app/context/store-client.ts";
import { storePath } from "../../app/menu.ts";
import type { Macros } from "../../app/themes.ts";
import type { Method } from "../../core/app.ts";
import { dispatch } from "../../core/dispatch.ts";
import { ForbiddenError, NotFoundError } from "../../core/errors.ts";
import type { PageRequest, PageResponse } from "../../core/page.ts";
import type { Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import type { Translator } from "../../core/translator.ts";
import type { FieldDescription, StoreDescription } from "../../store/actions/describe.ts";
import type { Key } from "../../store/keys.ts";
import type { Row } from "../../store/rows.ts";
import type { Content } from "../layout.ts";
import type { Visit } from "../visit.ts";

type ActionDescription = StoreDescription["actions"][number];

/** A longer form gets a page of its own. */
const MOST_DIALOG_FIELDS = 8;

export class Screen {
  readonly visit: Visit;
  readonly client: StoreClient;
  readonly store: StoreDescription;
  readonly t: Translator;
  readonly request: PageRequest;
  readonly response: PageResponse;
  /** The query of the list or the record that this page was reached from, or that it is. */
  back: string;
  readonly #path: string;
  readonly #plugin: string;
  readonly #widgets = new Map<string, Macros>();

  private constructor(visit: Visit, client: StoreClient, store: StoreDescription, path: string | undefined) {
    this.visit = visit;
    this.client = client;
    this.store = store;
    this.t = visit.caller.t;
    this.request = visit.page.request;
    this.response = visit.page.response;
    this.back = path ? "" : new URLSearchParams(this.request.query.get("back") ?? "").toString();
    this.#path = path ?? this.request.path.replace(/[?#]/g, encodeURIComponent);
    this.#plugin = store.name.slice(0, store.name.indexOf("."));
  }

  /** `path` is that of the store's own pages, where the visit is to another. */
  static async open(visit: Visit, id: string, path?: string): Promise<Screen> {
    const { app, caller } = visit;
    const client = createStoreClient(id, (name, params) =>
      dispatch(app, caller, app.methods.get(name) as Method, params),
    );
    return new Screen(visit, client, await client.describe(), path);
  }

  action(type: string): ActionDescription | undefined {
    return this.store.actions.find((action) => action.type === type);
  }

  /** For a page that only shows a form. What the form sends is checked by the dispatcher. */
  require(type: string): ActionDescription {
    const action = this.action(type);
    if (!action) throw new ForbiddenError(this.t("You may not do this here"));
    return action;
  }

  /** The key in the URL: one `key` for each of its fields. */
  get key(): Key {
    const parts = this.request.query.getAll("key");
    const names = this.store.key;
    if (parts.length !== names.length || parts.length === 0)
      throw new NotFoundError(this.t("There is no page at this address"));
    return names.length > 1
      ? Object.fromEntries(names.map((name, index) => [name, parts[index] ?? ""]))
      : (parts[0] ?? "");
  }

  /** A path of this site. Without a query, the list as the user left it. */
  listPath(query?: string): string {
    const back = new URLSearchParams(this.back);
    const own = query ?? (back.has("action") ? new URLSearchParams(back.get("back") ?? "") : back).toString();
    return `${this.#path}${own ? `?${own}` : ""}`;
  }

  /** Where the user was: a list, or a record. */
  get backPath(): string {
    return this.listPath(this.back);
  }

  /** An action as `store/links.njk` draws it. Questions and short forms open in a dialog. */
  linkTo(action: ActionDescription, row?: Row) {
    const isForm = action.type === "insert" || action.type === "edit";
    const isShort = this.store.fields.filter(({ readonly }) => !readonly).length <= MOST_DIALOG_FIELDS;
    return { ...action, path: this.actionPath(action.type, row), isDialog: isForm ? isShort : action.type !== "info" };
  }

  /** Undefined where the caller lacks the action, or the row's key is NULL, as SQLite allows. */
  actionPath(type: string, row?: Row): string | undefined {
    const key = row ? this.store.key.map((name) => row[name]) : [];
    if (!this.action(type) || key.includes(null) || key.includes(undefined)) return undefined;
    const query = new URLSearchParams([
      ["action", type],
      ...key.map((part): [string, string] => ["key", String(part)]),
    ]);
    if (this.back) query.set("back", this.back);
    return this.listPath(query.toString());
  }

  /** The record that a reference leads to, if the caller may open it. */
  referencePath({ foreignStore, refersToKey }: FieldDescription, value: unknown): string | undefined {
    const { app, caller } = this.visit;
    const store = refersToKey ? app.stores.byId.get(foreignStore ?? "") : undefined;
    const info = store?.actions.get("info");
    return store && info && permits(caller, info.guard)
      ? `${storePath(store)}?action=info&key=${encodeURIComponent(String(value))}`
      : undefined;
  }

  /** A field type's macros. What its template lacks comes from that of `text`. */
  widget(type: string): Macros {
    const { app, page } = this.visit;
    const macros = this.#widgets.get(type) ?? {
      ...(type !== "text" && this.widget("text")),
      ...app.themes.macros(page.theme, this.#plugin, `fields/${type}.njk`),
    };
    this.#widgets.set(type, macros);
    return macros;
  }

  content(template: string, title: string, values: Values): Content {
    const { store, response } = this;
    response.title = title;
    if (template !== "list") {
      response.breadcrumbs.push(
        { caption: store.caption, url: this.action("list") && this.listPath() },
        { caption: title },
      );
    }
    return { plugin: this.#plugin, template: `store/${template}.njk`, values: { store, title, ...values } };
  }
}
