// The files of a row: what a page shows of them, and the answer to a request for one.
import { hash } from "node:crypto";
import { parse } from "node:path/posix";
import { Readable } from "node:stream";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { Row } from "../../store/rows.ts";
import { fillAddress } from "./links.ts";
import type { Screen } from "./screen.ts";

const PICTURE = /\.(png|jpe?g|gif|webp|avif)$/i;
/** What stands for the one file of a binary column, which has no name. */
const BYTES = "bytes";

export const fileNamesOf = (value: unknown): string[] =>
  [value ?? []].flat().flatMap((item) => (typeof item === "string" ? item || [] : BYTES));

function publishedAt({ link, httpPath }: FieldDescription, row: Row, stored: string): string | undefined {
  const { name, ext } = parse(stored);
  const parts: Readonly<Record<string, string>> = { __NAME__: name, __EXT__: ext.slice(1) };
  if (link) return fillAddress(link, row)?.replace(/__(NAME|EXT)__/g, (sign) => encodeURIComponent(parts[sign] ?? ""));
  return httpPath && `${httpPath.replace(/\/$/, "")}/${stored.split("/").map(encodeURIComponent).join("/")}`;
}

export function filesOf(screen: Screen, field: FieldDescription, row: Row) {
  const key = ["download", "info", "edit"].some((type) => screen.action(type)) ? screen.keyParts(row) : undefined;
  return fileNamesOf(row[field.name]).map((stored, index) => {
    const parts = (key ?? []).map((part) => ["key", part] as const);
    const path = screen.listPath([["action", "download"], ...parts, ["field", field.name], ["index", String(index)]]);
    const own = key && screen.request.url(path);
    const published = publishedAt(field, row, stored);
    return {
      stored,
      name: parse(stored).base.replace(/^[\da-f]{12}-/, ""),
      href: published ? screen.request.url(published) : own,
      // A page loads nothing from another host, so a picture always comes through Festi.
      preview: own && (field.type === "image" || PICTURE.test(stored)) ? `${own}&thumb=true` : undefined,
    };
  });
}

/** A picture shows in the browser, and anything else is saved. */
export async function downloadPage({ client, key, request, response }: Screen): Promise<undefined> {
  const { field = "", index, thumb } = Object.fromEntries(request.query);
  const { name, contentType, content } = await client.download(key, field, {
    index: Number(index ?? 0),
    thumb: thumb === "true",
  });
  const tag = `"${hash("sha1", content, "base64url")}"`;
  const isKnown = request.headers["if-none-match"] === tag;
  // The browser keeps the file, and asks each time whether it may still show it.
  Object.assign(response.headers, { "Cache-Control": "private, no-cache", ETag: tag });
  if (isKnown) response.status = 304;
  response.stream(Readable.from(isKnown ? [] : [Buffer.from(content, "base64")]), {
    contentType,
    fileName: contentType.startsWith("image/") ? undefined : name,
  });
}
