// Turns the tags on one exported function into its method, routes, listeners and hook.
import type { JsonSchema } from "../../core/cast.ts";
import type { Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import { quote } from "../../definitions/suggest.ts";
import { eventFromPhp, handlerFromPhp } from "../php-names.ts";
import type { Doc, Tag } from "./doc-comment.ts";
import type { Draft } from "./draft.ts";
import type { Signature, SignatureReader } from "./signature.ts";
import { DOORS, isStranger, MCP_HINTS, METHOD_TAGS } from "./tags.ts";

export interface Annotated {
  /** The name under which the plugin exports it. */
  readonly name: string;
  readonly doc: Doc;
  readonly place: Place;
  /** Undefined where a call makes the function, as in `wrap(approve)`. */
  readonly signature: Signature | undefined;
}

const MASK_NAMES: Readonly<Record<string, string>> = { 2: "read", 4: "write", 6: "exec", execute: "exec" };

const wordsOf = ({ text }: Tag): string[] => text.split(/[\s,|]+/).filter(Boolean);
const oneOrAll = <T>(items: readonly T[]): T | readonly T[] => (items.length === 1 ? (items[0] as T) : items);

export class FunctionTags {
  readonly #subject: Annotated;
  readonly #draft: Draft;
  readonly #problems: Problems;

  constructor(subject: Annotated, draft: Draft, problems: Problems) {
    this.#subject = subject;
    this.#draft = draft;
    this.#problems = problems;
  }

  apply(signatures: SignatureReader): void {
    const { name, doc } = this.#subject;
    const [callback] = this.#all("event", "hook");
    const [trait] = this.#all(...METHOD_TAGS);
    const isWritten = this.#draft.writtenAt(["methods", name]) !== undefined;
    if (callback && trait && !isWritten && this.#all(...DOORS).length === 0) {
      const cause = `@${trait.name} is for a method, and has no effect on @${callback.name}`;
      this.#problems.error(trait.place, `${cause}; remove it, and ask ctx.can where a permission is needed`);
    } else if (trait) this.#addMethod(signatures);
    this.#addPlaces();
    this.#addHook();
    const method = trait || isWritten ? name : undefined;
    for (const tag of doc.tags.filter(isStranger)) this.#draft.strangers.push({ tag, method });
  }

  #all(...names: readonly string[]): Tag[] {
    return this.#subject.doc.tags.filter(({ name }) => names.includes(name));
  }

  /** Those that have a value. One without is reported. */
  #filled(name: string, example: string): Tag[] {
    for (const { place } of this.#all(name).filter(({ text }) => text === ""))
      this.#problems.error(place, `@${name} needs a value, as in @${name} ${example}`);
    return this.#all(name).filter(({ text }) => text !== "");
  }

  #only([tag, second]: readonly Tag[]): Tag | undefined {
    if (second) this.#problems.error(second.place, `this function already has @${tag?.name}; keep one`);
    return tag;
  }

  #flag(name: string): { value: boolean; place: Place } | undefined {
    const tag = this.#only(this.#all(name));
    if (tag && !["", "true", "false"].includes(tag.text))
      this.#problems.error(tag.place, `@${name} takes no value but true or false, not ${quote(tag.text)}`);
    return tag && { value: tag.text !== "false", place: tag.place };
  }

  #set(key: string, value: unknown, place: Place): void {
    this.#draft.set(["methods", this.#subject.name, ...key.split(".")], value, place);
  }

  #addMethod(signatures: SignatureReader): void {
    const { name, doc, place, signature } = this.#subject;
    const draft = this.#draft;
    const at = (key: string) => ["methods", name, key];
    const rpc = this.#only(this.#all("rpc", "mcpTool"));
    const runsOther = ["sql", "store", "handler"].map((key) => draft.writtenAt(at(key))).find(Boolean);
    if (runsOther && runsOther.value !== `${draft.plugin}.${name}`) {
      const { file, line } = runsOther.place.position;
      this.#problems.error(place, `${file}:${line} has another method ${quote(name)}; rename one`);
    }
    draft.infer(["methods", name], {}, place);
    draft.infer(at("description"), doc.description, place);
    const isTyped = draft.writtenAt(at("params")) === undefined;
    if (isTyped && !signature)
      this.#problems.error(place, `its parameters cannot be seen; export a function, or write its "params" in YAML`);
    const params = signature && isTyped ? signatures.params(signature, doc) : {};
    if (Object.keys(params).length > 0) draft.infer(at("params"), params, place);
    if (rpc && signature) draft.infer(at("result"), signatures.result(signature), place);
    this.#addGuard();
    const template = this.#only(this.#all("template").filter(({ text }) => /^\S+\.\w+$/.test(text)));
    if (template) this.#set("template", template.text, template.place);
    for (const key of ["prepare", "listener", "interceptor"]) {
      const tags = this.#filled(key, "Shop.audit");
      const handlers = tags.flatMap(wordsOf).map((written) => handlerFromPhp(written, draft.plugin));
      if (tags[0]) this.#set(key, oneOrAll(handlers), tags[0].place);
    }
    if (rpc) this.#set("rpc", rpc.text === "" || rpc.text === name || rpc.text, rpc.place);
    this.#addMcp(params);
  }

  #addGuard(): void {
    const section = this.#only(this.#filled("section", "orders|read"));
    if (section) {
      const [name = "", ...masks] = section.text.split("|").map((part) => part.trim());
      this.#set("section", [name, ...masks.map((mask) => MASK_NAMES[mask] ?? mask)].join("|"), section.place);
    }
    const roles = this.#filled("userType", "agent");
    if (roles[0]) this.#set("userType", oneOrAll(roles.flatMap(wordsOf)), roles[0].place);
    const access = this.#only(this.#filled("access", "user"));
    if (access) this.#set("access", access.text, access.place);
  }

  #addMcp(params: Record<string, JsonSchema>): void {
    const { name, doc } = this.#subject;
    const [readOnly, destructive] = [this.#flag("mcpReadOnly"), this.#flag("mcpDestructive")];
    const resource = this.#only(this.#filled("mcpResource", "shop://orders/{id}"));
    const prompt = this.#only(this.#all("mcpPrompt"));
    const reads = readOnly ?? (resource || prompt ? { value: true, place: this.#subject.place } : undefined);
    if (destructive?.value && reads?.value)
      this.#problems.error(destructive.place, "a method that only reads cannot be destructive; keep one");
    if (reads) this.#set("readOnly", reads.value, reads.place);
    else if (destructive?.value && name.startsWith("onDisplay")) this.#set("readOnly", false, destructive.place);
    const title = this.#only(this.#filled("mcpTitle", "Approve an order"));
    if (title) this.#set("mcp.title", title.text, title.place);
    for (const [tag, key] of Object.entries(MCP_HINTS)) {
      const hint = this.#flag(tag);
      if (hint) this.#set(`mcp.${key}`, hint.value, hint.place);
    }
    const about = { description: doc.description, method: name };
    if (resource) this.#draft.set(["resources", name], { uri: resource.text, ...about }, resource.place);
    if (!prompt) return;
    const args = Object.entries(params).map(([key, { description, optional, default: fallback }]) => [
      key,
      { description, optional: optional || fallback !== undefined || undefined },
    ]);
    this.#draft.set(["prompts", prompt.text || name], { ...about, arguments: Object.fromEntries(args) }, prompt.place);
  }

  /** Routes and listeners, which are what an area binds. */
  #addPlaces(): void {
    const { name } = this.#subject;
    const [rules, events] = [this.#filled("urlRule", "~^/orders/$~"), this.#filled("event", "store.beforeInsert")];
    const areas = this.#filled("area", "backend");
    const area = areas.length > 0 ? { area: oneOrAll(areas.flatMap(wordsOf)) } : {};
    if (areas[0] && this.#all("urlRule", "event").length === 0)
      this.#problems.error(
        areas[0].place,
        "@area chooses where @urlRule or @event applies, and guards nothing; remove it",
      );
    for (const { text, place } of rules)
      this.#draft.add(["routes"], { [text.startsWith("/") ? "path" : "pattern"]: text, method: name, ...area }, place);
    for (const tag of events) {
      for (const written of wordsOf(tag)) {
        const event = written.includes("::") ? eventFromPhp(written) : written;
        if (event)
          this.#draft.add(["listeners"], { event, handler: `${this.#draft.plugin}.${name}`, ...area }, tag.place);
        else
          this.#problems.error(tag.place, `there is no event ${quote(written)}; name one such as store.beforeInsert`);
      }
    }
  }

  #addHook(): void {
    const { name } = this.#subject;
    const hook = this.#only(this.#all("hook"));
    if (hook && !["", name].includes(hook.text))
      this.#problems.error(hook.place, `a hook calls the export of its own name; export this as ${quote(hook.text)}`);
    else if (hook) this.#draft.add(["hooks", name], this.#draft.plugin, hook.place);
  }
}
