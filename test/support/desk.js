// A small project that uses everything which MCP clients can be offered.
export const PNG = Buffer.from("89504e470d0a1a0a00ff", "hex");

export const DESK = {
  sql: `
    CREATE TABLE notes (id COUNTER, body TEXT, desk TEXT);
    INSERT INTO notes (body, desk) VALUES ('a', 'x'), ('b', 'y');
    CREATE TABLE pairs (a VARCHAR(9), b INTEGER, PRIMARY KEY (a, b));
    INSERT INTO pairs VALUES ('p/q', 1)`,
  accounts: { clerk: { role: "clerk", attributes: { desk: "x" } } },
  files: {
    "definitions/festi.yaml": "{ name: Desk, roles: { clerk: Clerk }, mcp: { instructions: Be brief. } }",
    "definitions/A/plugin.yaml": `
      sections: { notes: { grants: { clerk: read } } }
      stores:
        notes:
          permission: notes
          actions: [list, info, insert, edit]
          rowRules: [{ userType: clerk, filters: { desk: "S%desk%" } }]
        pairs: { actions: [list, info] }
      types:
        Sum: { type: object, properties: { sum: integer, note: { type: [string, "null"] } }, required: [sum] }
      methods:
        shout: { description: Shouts., params: { word: string }, access: public, readOnly: true, rpc: a.shout, mcp: { title: Shout } }
        quiet: { handler: A.shout, rpc: true, mcp: false }
        add: { params: { terms: "integer[]" }, result: Sum, rpc: true, mcp: { destructive: false, idempotent: true, openWorld: true } }
        count: { params: { to: integer }, result: "integer[]", readOnly: true, rpc: true, mcp: { maxItems: 3 } }
        picture: { params: { isBroken: { type: boolean, default: false } }, readOnly: true, rpc: true }
        work: { readOnly: true, rpc: true }
        wait: { readOnly: true, rpc: true }
        waits: { readOnly: true, rpc: true }
        crash: { readOnly: true, rpc: true }
        status: { params: { n: integer }, mcpMethod: desk/status }
        file: { params: { path: string }, access: user, readOnly: true }
        files: { access: user, readOnly: true }
        bodies: { readOnly: true, sql: SELECT body FROM notes ORDER BY id }
        echoes: { params: { value: string, topic: { type: string, default: "" } }, access: user, readOnly: true }
      resources:
        motto: { uri: "desk://motto", title: Motto, description: What we say., text: Onward, access: user }
        rules: { uri: "desk://rules", file: resources/rules.md, mimeType: text/markdown }
        logo: { uri: "desk://logo", file: resources/logo.png, mimeType: image/png, section: notes|read }
        file: { uri: "desk://files/{+path}", method: file, list: files, complete: { path: [a/b, c/a] } }
        narrowed: { uri: "desk://narrow/{path}", method: file, userType: admin }
      prompts:
        loud: { method: shout }
        brief:
          arguments: { id: { complete: bodies }, topic: { optional: true, complete: echoes } }
          access: user
          messages:
            - { resource: "festi://stores/notes/rows/{{ id }}" }
            - { resource: "desk://logo" }
            - { role: assistant, text: "Read{% if topic %} for {{ topic }}{% endif %}." }`,
    "definitions/A/resources/rules.md": "# Правила",
    "definitions/A/resources/logo.png": PNG,
    "definitions/A/prompts/greet.md": `
      ---
      title: Greet
      description: Writes a greeting.
      arguments:
        name: { description: Whom to greet. }
        tone: { default: warmly, complete: [coldly, oddly, warmly, old-style] }
      ---

      Greet {{ name }} {{ tone }}.`,
    "handlers/A.ts": `
      import { once } from "node:events";
      import { mcpContent, ValidationError } from "festi";
      console.log("noise as it loads");
      const seen = { begun: 0, cancelled: 0 };
      export function shout(_ctx, { word }) { process.stdout.write("more noise\\n"); return word.toUpperCase(); }
      export function add(_ctx, { terms }) {
        if (terms.length === 0) throw new ValidationError({ terms: "Give some" });
        return { sum: terms.reduce((a, b) => a + b), note: null };
      }
      export const count = (_ctx, { to }) => Array.from({ length: to }, (_, n) => n + 1);
      export const picture = (_ctx, { isBroken }) => isBroken ? mcpContent({ type: "image" }) : mcpContent(
        "Look:",
        { type: "image", mimeType: "image/png", data: Buffer.from("png") },
        { type: "resource", resource: { uri: "desk://raw", blob: Buffer.from("raw") } },
      );
      export async function work(ctx) {
        for (const done of [1, 1, 2]) await ctx.progress(done, 2, "step");
        await ctx.logToClient("debug", "small");
        await ctx.logToClient("error", { big: true });
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      export async function wait(ctx) { seen.begun++; await once(ctx.signal, "abort"); seen.cancelled++; }
      export const waits = () => seen;
      export const crash = () => { throw new Error("hunter2"); };
      export const status = (ctx, { n }) => ({ login: ctx.user.login, n });
      export const file = (_ctx, { path }) => path === "crash" ? crash() : path === "none" ? null : path === "bytes" ? Buffer.from("b") : path;
      export const files = () => [{ uri: "desk://files/a/b", name: "b" }];
      export const echoes = (_ctx, { value }) => Array.from({ length: 150 }, (_, n) => n + value);`,
  },
};
