// What a handler can import from "festi" at run time.
export { castToType, isSimpleType } from "../../core/cast.ts";
export { mcpContent } from "../../core/content.ts";
export { ConflictError, FestiError, ForbiddenError, NotFoundError, ValidationError } from "../../core/errors.ts";
export { html } from "../../core/html.ts";
