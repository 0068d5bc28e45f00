// What a handler sees of the request for a page, and how it says what to answer.
import type { Readable } from "node:stream";
import type { Html } from "./html.ts";

export interface PageRequest {
  readonly method: string;
  /** As routes see it: decoded, without the mount point and the area's prefix. */
  readonly path: string;
  readonly area: string;
  readonly query: URLSearchParams;
  /** A form's fields, or the keys of a JSON object. An uploaded file is `{ name, content }`, with its bytes. */
  readonly body: Readonly<Record<string, unknown>>;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** The address of one of this site's paths, with the mount point and the area's prefix. */
  url(path: string): string;
}

export interface Download {
  /** With a name the browser saves the answer instead of showing it. */
  readonly fileName?: string;
  readonly contentType?: string;
}

/** The types are those of PHP Festi's response actions. */
export type ResponseAction =
  | { readonly type: "redirect"; readonly url: string }
  | { readonly type: "reload" }
  | { readonly type: "alert"; readonly title: string | undefined; readonly messages: readonly string[] }
  | { readonly type: "formError"; readonly fields: Readonly<Record<string, string>> }
  | { readonly type: "dialog"; readonly title: string; readonly content: string | Html }
  | { readonly type: "content"; readonly content: string | Html }
  | { readonly type: "json"; readonly data: unknown }
  | ({ readonly type: "file"; readonly path: string } & Download)
  | ({ readonly type: "stream"; readonly source: Readable | AsyncIterable<string | Uint8Array> } & Download);

export interface Breadcrumb {
  readonly caption: string;
  readonly url?: string;
}

export class PageResponse {
  status = 200;
  title: string | undefined;
  /** The template around the content; `false` sends the content alone. */
  layout: string | false = "layout.njk";
  /** `<meta>` tags, as name to content. */
  readonly meta: Record<string, string> = {};
  readonly breadcrumbs: Breadcrumb[] = [];
  readonly headers: Record<string, string> = {};
  readonly notifications: string[] = [];
  /** Scripts and style sheets, as paths of this site. */
  readonly assets = new Set<string>();
  /** The last one that was set stands. Without one, the method's result is the answer. */
  action: ResponseAction | undefined;
  /** A new session to keep in the browser, or null to end the one that it has. */
  session: string | null | undefined;

  redirect(url: string): void {
    this.action = { type: "redirect", url };
  }

  reload(): void {
    this.action = { type: "reload" };
  }

  alert(message: string | readonly string[], title?: string): void {
    this.action = { type: "alert", title, messages: [message].flat() };
  }

  /** A passing notice. It goes with any other answer, and survives a redirect. */
  notify(message: string): void {
    this.notifications.push(message);
  }

  formErrors(fields: Readonly<Record<string, string>>): void {
    this.action = { type: "formError", fields };
  }

  dialog(title: string, content: string | Html): void {
    this.action = { type: "dialog", title, content };
  }

  content(content: string | Html): void {
    this.action = { type: "content", content };
  }

  json(data: unknown): void {
    this.action = { type: "json", data };
  }

  /** A relative path counts from the project's folder, and cannot leave it. */
  file(path: string, download: Download = {}): void {
    this.action = { type: "file", path, ...download };
  }

  stream(source: Readable | AsyncIterable<string | Uint8Array>, download: Download = {}): void {
    this.action = { type: "stream", source, ...download };
  }
}

export interface Page {
  readonly request: PageRequest;
  readonly response: PageResponse;
  /** The areas that serve this request: one, or all those that name no host and no prefix. */
  readonly areas: readonly string[];
  readonly theme: string;
  /** What a form must send as `_csrf`. */
  readonly csrf: string;
  /** The session that the browser presented. */
  readonly session: string | undefined;
}
