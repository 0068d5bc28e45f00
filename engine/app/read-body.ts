// Reads a request's body as text, within the project's limit.
import type { IncomingMessage, ServerResponse } from "node:http";
import express from "express";
import { isObject } from "../core/cast.ts";
import { FestiError, ValidationError } from "../core/errors.ts";
import { type Limits, MEGABYTE } from "../definitions/limits.ts";

const readers = new Map<number, ReturnType<typeof express.text>>();
const PLAIN_TYPE = /^[^;]*(;\s*charset=utf-8)?$/i;

/** Nearly every body is UTF-8 of a stated length, which needs none of the parser's work. */
function isPlain({ headers, readable, readableDidRead }: IncomingMessage, most: number): boolean {
  const isUnread = readable && !readableDidRead;
  const isShort = Number(headers["content-length"]) <= most;
  return isUnread && isShort && !headers["content-encoding"] && PLAIN_TYPE.test(headers["content-type"] ?? "");
}

const readPlain = (request: IncomingMessage): Promise<string> =>
  new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    request
      .on("data", (chunk) => chunks.push(chunk))
      .on("end", () =>
        resolve(
          Buffer.concat(chunks)
            .toString()
            .replace(/^\uFEFF/, ""),
        ),
      )
      .on("error", ({ message }) => reject(unreadable(message)));
  });

const unreadable = (cause: string): FestiError => new ValidationError(`The request cannot be read: ${cause}`);

export const readBody = (request: IncomingMessage, response: ServerResponse, limits: Limits): Promise<string> =>
  isPlain(request, limits.bodyMegabytes * MEGABYTE) ? readPlain(request) : parseBody(request, response, limits);

/** Where Festi is mounted behind another application's parser, the body is put back into the text that it was. */
async function parseBody(
  request: IncomingMessage & { body?: unknown },
  response: ServerResponse,
  { bodyMegabytes }: Limits,
): Promise<string> {
  const readText = readers.get(bodyMegabytes) ?? express.text({ type: () => true, limit: bodyMegabytes * MEGABYTE });
  readers.set(bodyMegabytes, readText);
  const error = await new Promise<unknown>((resolve) => readText(request, response, resolve));
  if (isObject(error) && error.status === 413)
    throw new FestiError("too_large", `A request may have at most ${bodyMegabytes} MB`);
  if (error) throw unreadable((error as Error).message);
  const { body = "" } = request;
  if (typeof body === "string" || Buffer.isBuffer(body)) return body.toString();
  if (!request.headers["content-type"]?.includes("urlencoded")) return JSON.stringify(body);
  const pairs = Object.entries(body ?? {}).flatMap(([name, value]) =>
    [value].flat().map((item): [string, string] => [name, String(item)]),
  );
  return new URLSearchParams(pairs).toString();
}
