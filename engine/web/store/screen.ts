// One store on one visit: its description, the calls that its pages make, and the paths between them.
import type { StoreClient } from "../../app/context/store-client.ts";
import { dispatchingClient } from "../../app/dispatching-client.ts";
import { ListState } from "../../app/list-state.ts";
import { storePath } from "../../app/menu.ts";
import type { Macros } from "../../app/themes.ts";
import { ForbiddenError, NotFoundError } from "../../core/errors.ts";
import { emit, isHeard } from "../../core/events.ts";
import type { Html } from "../../core/html.ts";
import type { Breadcrumb, PageRequest, PageResponse } from "../../core/page.ts";
import type { Values } from "../../core/params.ts";
import type { Translator } from "../../core/translator.ts";
import type { ActionDescription, FieldDescription, StoreDescription } from "../../store/actions/describe.ts";
import type { Key } from "../../store/keys.ts";
import type { Field, Store } from "../../store/model.ts";
import type { Row } from "../../store/rows.ts";
import type { Content } from "../layout.ts";
import type { Visit } from "../visit.ts";
import type { PageEvents } from "./page-events.ts";
import { type Pairs, queryOf } from "./query.ts";

/** A browser reads `//host` and `/\host` as another site, and drops tabs and line ends before it looks. */
const isOwnPath = (text: string): boolean => /^\/(?![/\\])[^\p{Cc}]*$/u.test(text);

export class Screen {
  readonly visit: Visit;
  readonly client: StoreClient;
  readonly store: StoreDescription;
  /** For its handlers and listeners. What the caller may see is in `store`. */
  readonly model: Store;
  readonly t: Translator;
  readonly request: PageRequest;
  readonly response: PageResponse;
  /** The values of the store's `G%name%` placeholders, which every link keeps. */
  readonly given: Pairs;
  /** Where this page was reached from, or what it is: a query of this store's pages, or a path of this site. */
  back = "";
  readonly #path: string;
  #ending: { readonly back: string; readonly text: string } | undefined;
  readonly #widgets = new Map<string, Macros>();

  private constructor(visit: Visit, store: StoreDescription, isGuest: boolean) {
    const { query, path } = visit.page.request;
    this.visit = visit;
    this.store = store;
    this.model = visit.app.stores.byId.get(store.name) as Store;
    this.t = visit.caller.t;
    this.request = visit.page.request;
    this.response = visit.page.response;
    this.given = [...query].filter(([name]) => store.request?.includes(name));
    this.client = dispatchingClient(
      visit.app,
      visit.caller,
      store.name,
      store.request && Object.fromEntries(this.given),
    );
    this.#path = isGuest ? storePath(this.model) : path.replace(/[?#]/g, encodeURIComponent);
    const back = isGuest ? "" : (query.get("back") ?? "");
    this.back = isOwnPath(back) ? back : new URLSearchParams(back).toString();
  }

  /** A guest shows on a page that is not its own. */
  static async open(visit: Visit, id: string, { isGuest = false, display = false } = {}): Promise<Screen> {
    return new Screen(visit, await dispatchingClient(visit.app, visit.caller, id).describe({ display }), isGuest);
  }

  field(name: string): FieldDescription | undefined {
    return this.store.fields.find((field) => field.name === name);
  }

  action(type: string): ActionDescription | undefined {
    return this.store.actions.find((action) => action.type === type);
  }

  /** For a page that only shows a form. What the form sends is checked by the dispatcher. */
  require(type: string, row?: Row): ActionDescription {
    const action = this.action(type);
    if (!action || row?._meta?.actions.includes(type) === false)
      throw new ForbiddenError(this.t("You may not do this here"));
    return action;
  }

  /** From one text for each of the key's fields. */
  keyOf(parts: readonly string[]): Key {
    const names = this.store.key;
    if (parts.length !== names.length || parts.length === 0)
      throw new NotFoundError(this.t("There is no page at this address"));
    return names.length > 1
      ? Object.fromEntries(names.map((name, index) => [name, parts[index] ?? ""]))
      : (parts[0] ?? "");
  }

  /** The key in the URL. */
  get key(): Key {
    return this.keyOf(this.request.query.getAll("key"));
  }

  /** Undefined where the row's key is NULL, as SQLite allows. */
  keyParts(row: Row): string[] | undefined {
    const parts = this.store.key.map((name) => row[name] ?? null);
    return parts.includes(null) || parts.length === 0 ? undefined : parts.map(String);
  }

  /** As much of a row as the caller may read, by whichever action lets them. */
  async rowOf(key: Key): Promise<Row> {
    if (this.action("info") || this.action("edit")) {
      const { row, version } = await this.client.get(key, { display: true });
      return { ...row, _meta: row._meta && { ...row._meta, version } };
    }
    const filter = typeof key === "object" && key ? key : { [this.store.key[0] ?? ""]: key };
    if (!this.action("list")) return filter;
    const [row] = (await this.client.list({ filter, limit: 1, count: false, display: true })).rows;
    if (!row) throw new NotFoundError(this.t("There is no page at this address"));
    return row;
  }

  /** The list that the user came from, directly or by way of a record, under the parent that the URL names. */
  get origin(): ListState {
    const back = new URLSearchParams(isOwnPath(this.back) ? "" : this.back);
    const earlier = back.has("action") ? new URLSearchParams(back.get("back") ?? "") : back;
    const parent = [...this.request.query].filter(([name]) => name.startsWith("parent."));
    return new ListState(new URLSearchParams([...parent, ...earlier]), this.store.fields);
  }

  /** A path of this site. Without a query, the list as the user left it. */
  listPath(query: string | Pairs = this.origin.with()): string {
    const all = this.#withGiven(typeof query === "string" ? [...new URLSearchParams(query)] : query);
    return all.length > 0 ? `${this.#path}?${queryOf(all)}` : this.#path;
  }

  /** Where the user was. */
  get backPath(): string {
    return isOwnPath(this.back) ? this.back : this.listPath(this.back || undefined);
  }

  /** The same, unless that is the page of a row which has gone. */
  get pathAfterRemoval(): string {
    return isOwnPath(this.back) ? this.back : this.listPath();
  }

  /** Undefined for a row that has no key. */
  actionPath(type: string, row?: Row, more: Pairs = []): string | undefined {
    const key = row ? this.keyParts(row) : [];
    if (!key) return undefined;
    const own = [["action", type], ...key.map((part) => ["key", part] as const), ...more] as const;
    // A list has these links on every row, and they all end alike.
    if (this.#ending?.back !== this.back) {
      const query = queryOf(this.#withGiven(this.back ? [["back", this.back]] : []));
      this.#ending = { back: this.back, text: query && `&${query}` };
    }
    return `${this.#path}?${queryOf(this.#own(own))}${this.#ending.text}`;
  }

  #own(pairs: Pairs): Pairs {
    const { request } = this.store;
    return request ? pairs.filter(([name]) => !request.includes(name)) : pairs;
  }

  #withGiven(pairs: Pairs): Pairs {
    return [...this.#own(pairs), ...this.given];
  }

  hears(name: keyof PageEvents): boolean {
    return isHeard(this.visit.caller, `store.${name}`, this.model.listeners);
  }

  emit<Name extends keyof PageEvents>(name: Name, event: PageEvents[Name]): Promise<PageEvents[Name]> {
    const whole = Object.assign(event, { store: this.store.name });
    return emit(this.visit.caller, `store.${name}`, whole, this.model.listeners);
  }

  /** `action` is the one whose own form has the field. */
  handlersOf({ name }: FieldDescription, action?: string): Field["handlers"] {
    const fields = action === undefined ? this.model.fields : this.model.actions.get(action)?.form;
    return fields?.find((field) => field.name === name)?.handlers ?? {};
  }

  /** A field's macros. What a plugin's own type lacks comes from the built-in one, and what that lacks from `text`. */
  widget({ type, preset }: Pick<FieldDescription, "type" | "preset">): Macros {
    const { app, page } = this.visit;
    const known = this.#widgets.get(preset ?? type);
    if (known) return known;
    const [, plugin = this.model.plugin, name = type] = /^(.+?)\.(.+)$/.exec(preset ?? "") ?? [];
    const macros = {
      ...(name !== "text" && this.widget({ type: preset ? type : "text" })),
      ...app.themes.macros(page.theme, plugin, `fields/${name}.njk`),
    };
    this.#widgets.set(preset ?? type, macros);
    return macros;
  }

  /** Calls a macro of `fields/parts.njk`. */
  part(name: string, values: Values): Html | undefined {
    return this.widget({ type: "parts" })[name]?.({ ...values, t: this.t });
  }

  content(template: string, title: string, values: Values, trail?: readonly Breadcrumb[]): Content {
    const { store, response } = this;
    response.title = title;
    const list = { caption: store.caption, url: this.action("list") && this.listPath() };
    response.breadcrumbs.push(...(trail ?? [list, { caption: title.replace(`${store.caption}: `, "") }]));
    const home = this.request.url(this.listPath(""));
    return { plugin: this.model.plugin, template, values: { store, title, home, ...values } };
  }
}
