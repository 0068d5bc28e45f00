// The pages on which to browse the RPC methods and try them.
import { castToType, FestiError, isSimpleType, NotFoundError, type PageContext, ValidationError } from "festi";
import { addressOf, clientsOf, curlFor, json } from "./clients.ts";

type Method = ReturnType<PageContext["project"]["methods"]>[number];
type Schema = Method["params"][number]["schema"];

const MOST_SHOWN = 200_000;

function typeOf(schema: Schema): string {
  if (Array.isArray(schema.anyOf)) return schema.anyOf.map(typeOf).join(" | ");
  return schema.type === "array" && schema.items
    ? `${typeOf(schema.items)}[]`
    : [schema.type ?? "any"].flat().join(" | ");
}

/** Text stays text for a parameter that takes it, unless it is plainly a list or an object. */
function readInput(ctx: PageContext, name: string, text: string, schema: Schema): unknown {
  const type = typeOf(schema);
  try {
    if (isSimpleType(type)) return castToType(text, type);
    return type.split(" | ").includes("string") && !/^\s*[[{]/.test(text) ? text : JSON.parse(text);
  } catch {
    // The method itself says best what is wrong with a number.
    if (isSimpleType(type)) return text;
    throw new ValidationError({ [name]: ctx.t("Must be JSON") });
  }
}

function open(ctx: PageContext, name: string) {
  const method = ctx.project.methods().find((other) => other.name === name);
  if (!method) throw new NotFoundError(ctx.t("There is no page at this address"));
  ctx.response.title = name;
  ctx.response.breadcrumbs.push({ caption: ctx.t("API"), url: "/festi/api/" }, { caption: name });
  const inputs = method.params.map((param) => ({
    ...param,
    type: typeOf(param.schema),
    isJson: param.schema.type === "object" || param.schema.type === "array",
    choices: param.schema.type === "boolean" ? [true, false] : param.schema.enum,
    placeholder: "default" in param.schema ? JSON.stringify(param.schema.default) : "",
    text: String(ctx.request.body[`param.${param.name}`] ?? ""),
  }));
  const schemas = {
    params: Object.fromEntries(method.params.map((param) => [param.name, param.schema])),
    result: method.result,
  };
  return { method, inputs, schemas: json(schemas) };
}

export function onDisplayMethods(ctx: PageContext) {
  ctx.response.title = ctx.t("API");
  return { methods: ctx.project.methods(), address: addressOf(ctx), clients: clientsOf(ctx) };
}

export const onDisplayMethod = (ctx: PageContext, { name }: { name: string }) => open(ctx, name);

export async function tryMethod(ctx: PageContext, { name }: { name: string }) {
  const page = open(ctx, name);
  let curl: string | undefined;
  try {
    const given = page.inputs.filter(({ text }) => text !== "");
    const params = Object.fromEntries(
      given.map((input) => [input.name, readInput(ctx, input.name, input.text, input.schema)]),
    );
    curl = curlFor(ctx, name, params);
    const answer = json((await ctx.call(page.method.id, params)) ?? null);
    return { ...page, curl, answer: answer.slice(0, MOST_SHOWN), isCut: answer.length > MOST_SHOWN };
  } catch (error) {
    if (!(error instanceof FestiError)) throw error;
    return { ...page, curl, failure: { code: error.code, message: error.message }, faults: error.data.fields };
  } finally {
    // A method that is also a page may have sent the browser elsewhere.
    ctx.response.action = undefined;
  }
}
