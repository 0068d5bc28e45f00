// Reads what a page's request sends: a form, with or without files, or a JSON object.
import express, { type Request, type Response } from "express";
import { readBody } from "../app/read-body.ts";
import type { Caller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { FestiError, ValidationError } from "../core/errors.ts";
import type { Values } from "../core/params.ts";
import { MEGABYTE } from "../definitions/limits.ts";

/** A name that occurs several times has a list. */
export function valuesOf(pairs: Iterable<readonly [string, unknown]>): Values {
  const values = new Map<string, unknown[]>();
  for (const [name, value] of pairs) values.get(name)?.push(value) ?? values.set(name, [value]);
  return Object.fromEntries([...values].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}

/** A file becomes `{ name, content }`, which is what a store takes. */
async function readParts(request: Request, response: Response, { t, limits }: Caller): Promise<Values> {
  const readBytes = express.raw({ type: () => true, limit: limits.uploadMegabytes * MEGABYTE });
  const error = await new Promise<unknown>((resolve) => readBytes(request, response, resolve));
  if (isObject(error) && error.status === 413)
    throw new FestiError("too_large", t("The files of one form may have at most %s MB", limits.uploadMegabytes));
  const headers = { "Content-Type": request.get("content-type") ?? "" };
  const parts = await new globalThis.Response(request.body, { headers }).formData().catch(() => undefined);
  if (!parts) throw new ValidationError(t("The request's body must be a form or a JSON object"));
  const pairs: [string, unknown][] = [];
  for (const [name, part] of parts) {
    if (typeof part === "string") pairs.push([name, part]);
    // A file input that was left empty sends a part with no name.
    else if (part.name !== "") pairs.push([name, { name: part.name, content: Buffer.from(await part.arrayBuffer()) }]);
  }
  return valuesOf(pairs);
}

export async function readFields(request: Request, response: Response, caller: Caller): Promise<Values> {
  const { t, limits } = caller;
  if (request.is("multipart/form-data")) return readParts(request, response, caller);
  const text = await readBody(request, response, limits);
  if (text === "" || request.is("urlencoded")) return valuesOf(new URLSearchParams(text));
  try {
    const parsed = request.is(["json", "+json"]) && JSON.parse(text);
    if (isObject(parsed)) return parsed;
  } catch {
    // Reported below, like any other body that is not understood.
  }
  throw new ValidationError(t("The request's body must be a form or a JSON object"));
}
