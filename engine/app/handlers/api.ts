// What a handler can import from "festi" at run time.
export { ConflictError, FestiError, ForbiddenError, NotFoundError, ValidationError } from "../../core/errors.ts";
export { html } from "../../core/html.ts";
