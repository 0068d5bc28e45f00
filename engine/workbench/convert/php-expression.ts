// Works out the PHP expressions that definitions usually hold, from their text alone. No PHP runs.

/** Stands in a value for a part that only PHP could tell. */
export const UNKNOWN = "\u{E000}";
/** Stands for the key of the row whose children are listed. */
export const PARENT_VALUE = "\u{E001}";

export type Variables = ReadonlyMap<string, string>;

export const PHP_STRING = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/s;
const TOKEN = new RegExp(String.raw`${PHP_STRING.source}|-?\d+(?:\.\d+)?|[$\\\w]+|::|\??->|\S`, "gs");
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", "\\": "\\", '"': '"', $: "$" };

/** `%s`, `%d`, `%1$s` and `%%`, as the translator and `getUrl` fill them in when they are given arguments. */
function formatted([pattern = "", ...args]: readonly string[]): string {
  if (args.length === 0) return pattern;
  let next = 0;
  return pattern.replace(/%%|%(?:(\d+)\$)?[sd]/g, (match, position?: string) =>
    match === "%%" ? "%" : (args[position ? Number(position) - 1 : next++] ?? UNKNOWN),
  );
}

/** By the chain of names that leads to a call, without its brackets. */
const CALLS: readonly (readonly [RegExp, (args: readonly string[]) => string])[] = [
  [/^(__l?|_|gettext|sprintf)$|(^|[>:])getUrl$/, formatted],
  [/^(htmlspecialchars|htmlentities|strval)$/, ([text = ""]) => text],
  [/>getParentValue$/, () => PARENT_VALUE],
  [/>(user|getUser)->getID$/i, () => "S%auth_id%"],
];

const camelCase = (name: string): string =>
  name.toLowerCase().replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());

function constant(chain: string): string {
  const [, owner = "", name = ""] = /^(?:.*\\)?(?:(\w+)::)?(\w*)$/.exec(chain) ?? [];
  if (owner === "")
    return /^(true|false|null|FILTER_VALIDATE_\w+)$/i.test(name) ? name.replace(/^null$/i, "") : UNKNOWN;
  if (name.startsWith("EVENT_")) return `${owner}::${name}`;
  if (name === "CELL_VIEW_HANDLER_CUSTOM") return "customView";
  const word = /^(?:ACTION(?:_VIEW)?(?:_MODE)?|FILTER(?:_TYPE|_MODE)?)_(\w+)$/.exec(name)?.[1];
  return word && /^I?Store(Model)?$/.test(owner) ? camelCase(word) : UNKNOWN;
}

function unquoted(token: string, variables: Variables): string {
  const body = token.slice(1, -1);
  if (token.startsWith("'")) return body.replace(/\\(['\\])/g, "$1");
  return body.replace(/\\(.)|\{(\$[^}]*)\}|(\$\w+(?:->\w+|\[[^\]]*\])?)/gs, (match, escaped, braced, plain) =>
    escaped ? (ESCAPES[escaped] ?? match) : (variables.get(braced ?? plain) ?? UNKNOWN),
  );
}

export function evaluate(code: string, variables: Variables): string {
  const tokens: string[] = code.match(TOKEN) ?? [];
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;

  /** Passes over the rest of an argument that has an operator in it. */
  function skipArgument(): string {
    for (let depth = 0; tokens[0] !== undefined && (depth > 0 || !",)".includes(tokens[0])); ) {
      const token = tokens.shift() ?? "";
      depth += Number("([".includes(token)) - Number(")]".includes(token));
    }
    return UNKNOWN;
  }

  function list(): string[] {
    const args: string[] = [];
    while (tokens.length > 0 && !accept(")")) {
      args.push(expression());
      accept(",");
    }
    return args;
  }

  function term(): string {
    if (accept("(")) return list()[0] ?? UNKNOWN;
    const first = tokens[0] ?? "";
    if (!/^(['"].|[-$\\\w])/s.test(first)) return skipArgument();
    let chain = tokens.shift() ?? "";
    if (/^['"]/.test(chain)) return unquoted(chain, variables);
    if (/^-?\d/.test(chain)) return chain;
    let args: string[] | undefined;
    for (;;) {
      args = accept("(") ? list() : undefined;
      if (!/^(::|\??->)$/.test(tokens[0] ?? "")) break;
      chain += `${tokens.shift()}${tokens.shift()}`;
    }
    if (args) return CALLS.find(([pattern]) => pattern.test(chain.replace(/^\\/, "")))?.[1](args) ?? UNKNOWN;
    return chain.startsWith("$") ? (variables.get(chain) ?? UNKNOWN) : constant(chain);
  }

  function expression(): string {
    let value = term();
    while (accept(".")) value += term();
    return tokens[0] === undefined || ",)".includes(tokens[0]) ? value : skipArgument();
  }

  // `echo` takes several values.
  return list().join("") + (tokens.length > 0 ? UNKNOWN : "");
}
