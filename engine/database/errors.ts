// The database's failures, sorted into the few kinds that callers treat differently.
import { format } from "node:util";

export type FailureReason =
  "unique" | "foreignKey" | "notNull" | "check" | "value" | "contention" | "timeout" | "unavailable" | "other";

export interface Failure {
  readonly reason: FailureReason;
  readonly constraint?: string;
  readonly columns?: readonly string[];
}

export class DatabaseError extends Error {
  readonly failure: Failure;

  constructor(message: string, failure: Failure, cause?: unknown) {
    super(message, { cause });
    this.name = "DatabaseError";
    this.failure = failure;
  }
}

/** A value that its column cannot hold. The message is a template, so that it can be translated. */
export class ValueError extends Error {
  readonly args: readonly unknown[];

  constructor(template: string, ...args: readonly unknown[]) {
    super(template);
    this.args = args;
  }

  /** The message in English. */
  get text(): string {
    return format(this.message, ...this.args);
  }
}
