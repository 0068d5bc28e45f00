// `festi list`.
import type { App } from "../../app/app.ts";
import { guardOf, type Route } from "../../app/routes.ts";
import type { Method } from "../../core/app.ts";
import { ADMIN, type Caller, type CallerOptions, createCaller, standIn } from "../../core/caller.ts";
import { NotFoundError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { type Guard, MASKS, maskName } from "../../core/permissions.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { toolsFor } from "../../mcp/tools.ts";
import { describeStore } from "../../store/actions/describe.ts";
import { View } from "../../store/view.ts";
import { type Command, print, printTable } from "../command.ts";
import { withCheckedApp } from "../project.ts";

interface Entry {
  /** Its first value is the entry's name. */
  readonly row: Values;
  detail?(): unknown;
}

function describeGuard(guard: Guard): string {
  const parts = guard.map(({ roles, section, mask = MASKS.exec }) =>
    section ? `${section.name}|${maskName(mask)}` : (roles?.join(" or ") ?? "user"),
  );
  return [...new Set(parts)].join(" and ") || "public";
}

const describeAccess = ({ plugin, guard }: Method): string =>
  plugin === "store" ? "the store's" : describeGuard(guard);

function describeTarget({ target }: Route): string {
  if (target.kind === "redirect") return `redirect ${target.url}`;
  if (target.kind === "dashboard") return `dashboard ${target.dashboard.caption}`;
  return target.kind === "store" ? `store ${target.store.id}` : `${target.method.plugin}.${target.method.name}`;
}

const LISTS: Readonly<Record<string, (app: App, caller: Caller) => Entry[]>> = {
  routes: (app) =>
    app.routes.all.map((route) => ({
      row: {
        route: route.source,
        http: route.httpMethods?.join(" "),
        area: route.areas?.join(" "),
        target: describeTarget(route),
        access: describeGuard(guardOf(route)),
      },
    })),
  stores: (app, admin) =>
    [...app.stores.byId.values()].map((store) => ({
      row: {
        store: store.id,
        table: store.source ? "" : store.table.name,
        access: describeGuard(store.guard),
        actions: [...store.actions.keys()].join(" "),
      },
      detail: () => describeStore(new View(store, admin)),
    })),
  methods: (app) =>
    [...app.methods].map(([id, method]) => {
      const { rpc, readOnly, description, params, result } = method;
      const row = {
        method: id,
        rpc,
        access: describeAccess(method),
        mode: readOnly ? "reads" : "writes",
      };
      return { row, detail: () => ({ ...row, description, params: params.schema, result }) };
    }),
  tools: (app, caller) =>
    toolsFor(app, caller).map((tool) => ({
      row: { tool: tool.name, title: tool.title, mode: tool.annotations?.readOnlyHint ? "reads" : "writes" },
      detail: () => tool,
    })),
  resources: (app) =>
    app.mcp.resources.map(({ name, uri, method }) => ({
      row: { resource: name, uri, access: describeAccess(method) },
    })),
  prompts: (app) =>
    [...app.mcp.prompts.values()].map(({ name, title, method }) => ({
      row: { prompt: name, title, access: describeAccess(method) },
    })),
  plugins: (app) =>
    app.project.plugins.map(({ name, manifest: { value } }) => ({
      row: {
        plugin: name,
        version: value.version,
        dependencies: [value.dependencies ?? []].flat().join(" "),
        description: value.description,
        url: value.url,
        source: value.source,
      },
    })),
};

async function viewer(app: App, login: string | undefined): Promise<CallerOptions> {
  if (login === undefined) return { user: standIn(ADMIN) };
  // Listing makes no table, so there may be none for accounts yet.
  const identity = app.catalog.has("festi_accounts") && (await app.credentials.byLogin(login));
  if (!identity) throw new NotFoundError(`there is no account ${quote(login)}, or it is disabled`);
  return identity;
}

function show(kind: string, entries: readonly Entry[], name: string | undefined, asJson: boolean): undefined {
  if (name === undefined)
    return printTable(
      entries.map(({ row }) => row),
      asJson,
    );
  const names = entries.map(({ row }) => String(Object.values(row)[0]));
  const entry =
    entries[names.indexOf(name)] ??
    entries.find(({ row }, index) => names[index]?.endsWith(`.${name}`) || row.rpc === name);
  if (!entry) throw new NotFoundError(`${quote(name)} is not among the ${kind}${suggest(name, names)}`);
  return print(JSON.stringify(entry.detail?.() ?? entry.row, null, 2));
}

export const commands: Record<string, Command> = Object.fromEntries(
  Object.entries(LISTS).map(([kind, entriesOf]): [string, Command] => [
    `list ${kind}`,
    {
      usage: `[NAME] [--json]${kind === "tools" ? " [--as LOGIN]" : ""}`,
      summary: `Lists the ${kind}, or shows one.`,
      options: { json: { type: "boolean" }, ...(kind === "tools" && { as: { type: "string" } }) },
      run: ({ dir, args: [name], flag, option }) =>
        withCheckedApp(dir, async (app) =>
          show(kind, entriesOf(app, createCaller(app, "cli", await viewer(app, option("as")))), name, flag("json")),
        ),
    },
  ]),
);
