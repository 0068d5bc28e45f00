// What a project offers MCP clients beside tools. Each thing is a method, so the dispatcher guards it like any other.
import type { Method } from "../core/app.ts";
import type { Values } from "../core/params.ts";

/** Suggestions for one argument: fixed, or from a method. */
export type Completer = readonly string[] | Method;

export interface Offer {
  readonly name: string;
  readonly title: string | undefined;
  readonly description: string | undefined;
  readonly method: Method;
  readonly completers: ReadonlyMap<string, Completer>;
}

export interface Resource extends Offer {
  readonly uri: string;
  readonly isTemplate: boolean;
  readonly mimeType: string | undefined;
  readonly list: Method | undefined;
  /** The variables' values, where the URI is one of this resource's. */
  match(uri: string): Values | undefined;
}

export interface PromptMessage {
  readonly role: "user" | "assistant";
  /** The URI of a resource to embed. Without one, `content` is what a handler might return. */
  readonly resource?: string;
  readonly content?: unknown;
}

export interface McpCatalog {
  /** Those with a fixed URI come first. */
  readonly resources: readonly Resource[];
  /** A prompt's method returns its messages. */
  readonly prompts: ReadonlyMap<string, Offer>;
  /** Methods of the protocol that plugins have added, by their name in it. */
  readonly methods: ReadonlyMap<string, Method>;
}
