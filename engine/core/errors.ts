// The one kind of error that callers may see. Anything else stays in the log.

export type ErrorCode =
  | "invalid"
  | "unauthenticated"
  | "forbidden"
  | "not_found"
  | "conflict"
  | "too_large"
  | "rate_limited"
  | "unavailable"
  | "internal";

export interface ErrorData {
  /** What is wrong, by field or parameter. */
  readonly fields?: Readonly<Record<string, string>>;
  readonly [name: string]: unknown;
}

/** An error whose message and data go to the caller, on every face. */
export class FestiError extends Error {
  readonly code: ErrorCode;
  readonly data: ErrorData;

  constructor(code: ErrorCode, message: string, data: ErrorData = {}) {
    super(message);
    this.name = new.target.name;
    this.code = code;
    this.data = data;
  }
}

export const describeFields = (fields: Readonly<Record<string, string>>): string =>
  Object.entries(fields)
    .map(([name, message]) => `${name}: ${message}`)
    .join("; ");

/** Refuses input, with a message for each field or with one for the whole. */
export class ValidationError extends FestiError {
  constructor(problem: Readonly<Record<string, string>> | string) {
    const fields = typeof problem === "string" ? {} : problem;
    super("invalid", typeof problem === "string" ? problem : describeFields(fields), { fields });
  }
}

export class ForbiddenError extends FestiError {
  constructor(message = "You may not do this") {
    super("forbidden", message);
  }
}

export class NotFoundError extends FestiError {
  constructor(message = "Not found") {
    super("not_found", message);
  }
}

export class ConflictError extends FestiError {
  constructor(message: string, data?: ErrorData) {
    super("conflict", message, data);
  }
}
