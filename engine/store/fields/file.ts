// `file`, `image` and `multiFile`: the column holds the name of a file in the field's folder, or a JSON list of names.
import { basename, resolve } from "node:path";
import { equalsAny } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, sql } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import { keyCondition } from "../keys.ts";
import type { Around, Behaviour } from "../model.ts";
import { sniff, UPLOAD_SCHEMA, Upload } from "../upload.ts";
import type { View } from "../view.ts";
import type { FieldSource, FieldType } from "./field-type.ts";
import { nameFor, partsOf } from "./file-names.ts";
import { type Content, Folder, randomName } from "./folder.ts";
import { checkImage, isImage, scaleDown } from "./images.ts";

type Item = Upload | string;

const MOST_FILES = 100;
/** What a web server may run, or a browser run as part of its site. */
const ACTIVE = /^(s?x?html?|xht|svgz?|xml|xslt?|[cm]?js|php\d?|phtml|phar|cgi|pl|py|sh|aspx?|jsp|htaccess)$/;

const itemsOf = (value: unknown): Item[] => [value ?? []].flat().filter((item) => item !== "") as Item[];

function readList(stored: unknown): string[] {
  try {
    const names: unknown = JSON.parse(String(stored));
    if (Array.isArray(names) && names.every((name) => typeof name === "string")) return names;
  } catch {
    // Text that is no list is one file's name.
  }
  return itemsOf(String(stored)) as string[];
}

function folderOf({ definition, store, linker, join, refuse }: FieldSource): Folder {
  if (join) refuse("store", "a joined table's files belong to its own store");
  if (/(^|[/\\])\.\.([/\\]|$)|^[/\\]/.test(definition.fileName ?? ""))
    refuse("fileName", 'this leads out of the folder; name the folder with "uploadDirPath"');
  const own = `data/uploads/${store.table.name.replace(/[^\p{L}\p{N}_-]/gu, (sign) => `%${sign.codePointAt(0)?.toString(16)}`)}`;
  return new Folder(resolve(linker.dir, definition.uploadDirPath ?? own));
}

function compile(source: FieldSource, { isList = false, onlyImages = false }): Partial<Behaviour> {
  const { definition, column, ref, storable } = source;
  const { fileName, thumb, resize, httpPath, link } = definition;
  const folder = folderOf(source);
  const stored = (names: readonly string[]): Value =>
    isList ? storable(JSON.stringify(names)) : storable(names[0] ?? (column.nullable ? null : ""));
  const parseItem = (input: unknown): Item => (typeof input === "string" ? input : Upload.parse(input));

  /** Old data has rows that share a file, which must outlive any one of them. */
  async function isShared(view: View, key: readonly Value[], name: string): Promise<boolean> {
    const { dialect, store } = view;
    const holds = isList
      ? dialect.contains(ref.sql, JSON.stringify(name).slice(1, -1))
      : equalsAny(dialect, ref, [name]);
    const where = and([holds, sql`NOT ${keyCondition(view, key, store.alias)}`]);
    const from = sql`${view.sourceOf(store)} AS ${store.alias}`;
    return (await view.database.query(sql`SELECT 1 FROM ${from} WHERE ${where} LIMIT 1`)).rows.length > 0;
  }

  async function release(view: View, key: readonly Value[], value: unknown): Promise<void> {
    for (const name of itemsOf(value) as string[])
      if (!(await isShared(view, key, name))) await folder.remove(view.database, name);
  }

  async function contentOf({ bytes: sent }: Upload): Promise<Content> {
    const bytes = resize && isImage(sent) ? await scaleDown(sent, resize) : sent;
    return { bytes, thumb: thumb && isImage(bytes) ? await scaleDown(bytes, thumb) : undefined };
  }

  async function finish(view: View, key: readonly Value[], value: unknown, { values, before }: Around) {
    const items = itemsOf(value);
    const dropped = new Set(itemsOf(before).filter((name) => !items.includes(name)));
    const names: string[] = [];
    for (const [index, item] of items.entries()) {
      if (typeof item === "string") {
        names.push(item);
        continue;
      }
      const { stem, extension } = partsOf(item.name);
      const known = onlyImages ? sniff(item.bytes).extension : undefined;
      const naming = { stem, extension: known ?? extension, key, index, values, room: column.length ?? Infinity };
      const [name, content] = [nameFor(fileName, naming), await contentOf(item)];
      const isOwn = dropped.has(name) && !(await isShared(view, key, name));
      if (isOwn && dropped.delete(name)) await folder.replace(view.database, name, content);
      names.push(isOwn ? name : await folder.add(view.database, name, content));
    }
    await release(view, key, [...dropped]);
    return items.some((item) => item instanceof Upload) ? stored(names) : undefined;
  }

  return {
    takesFile: true,
    blank: isList ? [] : "",
    schema: isList
      ? { type: "array", items: { anyOf: [{ type: "string" }, UPLOAD_SCHEMA] } }
      : { ...UPLOAD_SCHEMA, type: ["string", "object"] },
    ...(isList && { read: readList }),
    ...(source.isStored && { finish, release }),
    parse(input) {
      if (!isList) return parseItem(input);
      if (!Array.isArray(input)) throw new ValueError("Must be a list");
      if (input.length > MOST_FILES) throw new ValueError("Must have at most %s values", MOST_FILES);
      return input.map(parseItem);
    },
    async verify({ caller }, value, { before }) {
      for (const item of itemsOf(value)) {
        // Any other name could be that of a file which the caller may not read.
        if (typeof item === "string" && !itemsOf(before).includes(item))
          throw new ValueError("Must be a file: { name, content }, with the content in base64");
        if (typeof item === "string") continue;
        if (onlyImages || ((resize ?? thumb) && isImage(item.bytes)))
          await checkImage(item.bytes, caller.limits.imageMegapixels);
        const { extension } = partsOf(item.name);
        if (!onlyImages && (httpPath ?? link) && ACTIVE.test(extension))
          throw new ValueError("A file of this type (%s) cannot be published", extension);
      }
    },
    // The real name may hold the key, which a new row does not have yet.
    encode: async (value) => stored(itemsOf(value).map((item) => (typeof item === "string" ? item : randomName()))),
    async download(view, _key, value, which) {
      const name = itemsOf(value)[which.index] as string | undefined;
      if (name === undefined) return undefined;
      const bytes =
        (which.thumb ? await folder.read(view, name, true) : undefined) ?? (await folder.read(view, name, false));
      return bytes && { name: fileName ? basename(name) : basename(name).replace(/^[\da-f]{12}-/, ""), bytes };
    },
    describe: () => ({ valueType: isList ? "array" : "string" }),
  };
}

export const file: FieldType = {
  keys: ["uploadDirPath", "fileName", "thumb", "resize", "httpPath", "link"],
  kind: "text",
  newColumn: () => ({ type: "string" }),
  fits: ({ kind }) => kind === "text" || kind === "other",
  compile: (source) => compile(source, {}),
};

export const image: FieldType = { ...file, compile: (source) => compile(source, { onlyImages: true }) };

export const multiFile: FieldType = {
  ...file,
  newColumn: () => ({ type: "text" }),
  fits: (column) => column.kind === "json" || file.fits(column),
  compile: (source) => compile(source, { isList: true }),
};
