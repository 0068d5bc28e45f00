// Who is asking, and through which face.
import { randomUUID } from "node:crypto";
import type { Limits } from "../definitions/limits.ts";
import type { App } from "./app.ts";
import type { Deadline } from "./deadline.ts";
import type { ErrorCode } from "./errors.ts";
import { Listeners } from "./events.ts";
import type { Page } from "./page.ts";
import type { Translator } from "./translator.ts";

export const ADMIN = "admin";

export type Face = "page" | "rpc" | "mcp" | "cli" | "code";

export interface User {
  /** Null for the command line and other callers that have no account. */
  readonly id: number | null;
  readonly login: string;
  readonly role: string;
  /** What an admin set on the account, for `S%name%`. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly language?: string;
  /** Masks by section that were granted in the panel, to the account or else to its role. */
  readonly grants?: ReadonlyMap<string, number>;
}

export const CLIENT_LOG_LEVELS = [
  "debug",
  "info",
  "notice",
  "warning",
  "error",
  "critical",
  "alert",
  "emergency",
] as const;

export type ClientLogLevel = (typeof CLIENT_LOG_LEVELS)[number];

/** A face that can speak to its client before the answer is ready. Neither function rejects. */
export interface Reporter {
  progress(done: number, total?: number, message?: string): Promise<void>;
  log(level: ClientLogLevel, data: unknown): Promise<void>;
}

/** One HTTP request. Its calls note here what the request log and the metrics tell of it. */
export interface Arrival {
  readonly requestId: string;
  /** The client's, behind any trusted proxies. */
  readonly address: string | undefined;
  login?: string;
  readonly calls: Set<string>;
  readonly errors: ErrorCode[];
}

/** Whoever waits for the answer. */
export interface Waiter {
  /** Fires when they no longer do. */
  readonly signal: AbortSignal;
}

export interface Caller {
  readonly user: User | undefined;
  readonly face: Face;
  /** Why nothing may be changed: a read-only token, or a GET that carries only a cookie. */
  readonly readOnly: false | "token" | "request";
  /** Set by `ctx.asSystem()`: every permission passes and no role's row rule binds. */
  readonly system: boolean;
  readonly requestId: string;
  readonly t: Translator;
  readonly listeners: Listeners;
  readonly waiter: Waiter;
  readonly page: Page | undefined;
  readonly reporter?: Reporter;
  readonly arrival?: Arrival;
  readonly limits: Limits;
  /** Set inside a handler whose time is limited. */
  readonly deadline?: Deadline;
  /** The plugins whose `onInit` this call comes from. */
  readonly starting: readonly string[];
}

export type CallerOptions = Partial<Pick<Caller, "user" | "readOnly" | "waiter" | "page" | "reporter" | "arrival">>;

const PATIENT: Waiter = new AbortController();

/** Each request gets a caller of its own, and with it a place for the listeners that it adds. */
export const createCaller = (
  app: App,
  face: Face,
  { user, readOnly, waiter, page, reporter, arrival }: CallerOptions = {},
): Caller => ({
  user,
  face,
  readOnly: readOnly ?? false,
  system: false,
  requestId: arrival?.requestId ?? randomUUID(),
  t: app.translator(user?.language),
  listeners: new Listeners(app.listeners),
  waiter: waiter ?? PATIENT,
  page,
  reporter,
  arrival,
  limits: app.limits,
  starting: [],
});

/** For start-up code. The listeners that it adds stay for as long as the App does. */
export const startupCaller = (app: App): Caller => ({
  ...createCaller(app, "code"),
  system: true,
  listeners: app.listeners,
});

/** Someone with a role and no account. */
export const standIn = (role: string, login = role): User => ({ id: null, login, role, attributes: {} });
