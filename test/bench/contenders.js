// The servers that Festi is measured beside. Each has a `command` that starts it, and `requests` for the work it can do.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { NEW_ORDER, ORDER_ID, PAGE } from "./data.js";
import { install } from "./install.js";

const SERVERS = fileURLToPath(new URL("servers", import.meta.url));
/** Debian's, which has Debian's Django. */
const PYTHON = process.env.FESTI_BENCH_PYTHON ?? "/usr/bin/python3";
const TOKEN = randomUUID();
const JSON_BODY = { "Content-Type": "application/json" };

function requestsOf(headers, { insert, ...paths }) {
  const reads = Object.entries(paths).map(([work, path]) => [work, { path, headers }]);
  const body = JSON.stringify(NEW_ORDER);
  return {
    ...Object.fromEntries(reads),
    ...(insert && { insert: { path: insert, headers: { ...headers, ...JSON_BODY }, body } }),
  };
}

export const floor = ({ db }) => ({
  name: "floor",
  command: (PORT) => ({
    argv: [process.execPath, join(SERVERS, "floor.js")],
    env: { PORT, TOKEN, DATABASE_URL: db.url },
  }),
  requests: async () =>
    requestsOf(
      { Authorization: `Bearer ${TOKEN}` },
      {
        list: "/orders?status=paid",
        count: "/orders?status=paid&count=1",
        get: `/orders/${ORDER_ID}`,
        insert: "/orders",
      },
    ),
});

export function adminjs({ db }) {
  const cwd = install("adminjs");
  copyFileSync(join(SERVERS, "adminjs.js"), join(cwd, "server.js"));
  return {
    name: "AdminJS",
    installed: cwd,
    command: (PORT) => ({ argv: [process.execPath, "server.js"], cwd, env: { PORT, TOKEN, DATABASE_URL: db.url } }),
    async requests(url) {
      const body = new URLSearchParams({ email: "admin@example.com", password: TOKEN });
      const { headers } = await fetch(`${url}/admin/login`, { method: "POST", body, redirect: "manual" });
      const orders = "/admin/api/resources/orders";
      return requestsOf(
        { Cookie: headers.getSetCookie()[0].split(";")[0] },
        {
          count: `${orders}/actions/list?filters.status=paid&sortBy=id&direction=desc&perPage=${PAGE}`,
          get: `${orders}/records/${ORDER_ID}/show`,
          insert: `${orders}/actions/new`,
        },
      );
    },
  };
}

export function directus({ db }) {
  const cwd = install("directus");
  const { hostname, port, username, password, pathname } = new URL(db.url);
  const env = {
    ...{ DB_CLIENT: "mysql", DB_HOST: hostname, DB_PORT: port, DB_DATABASE: pathname.slice(1) },
    ...{ DB_USER: username, DB_PASSWORD: `string:${decodeURIComponent(password)}` },
    ...{ HOST: "127.0.0.1", TELEMETRY: "false", PRESSURE_LIMITER_ENABLED: "false", LOG_LEVEL: "error", SECRET: TOKEN },
    ...{ ADMIN_EMAIL: "admin@example.com", ADMIN_PASSWORD: TOKEN, ADMIN_TOKEN: TOKEN },
  };
  // The `directus` command itself asks the internet for updates.
  const cli = "node_modules/@directus/api/dist/cli/run.js";
  execFileSync(process.execPath, [cli, "bootstrap"], { cwd, env: { ...process.env, ...env }, stdio: ["ignore", 2, 2] });
  const list = `/items/orders?fields=*,customer_id.name&filter[status][_eq]=paid&sort=-id&limit=${PAGE}`;
  const get = `/items/orders/${ORDER_ID}?fields=*,customer_id.name`;
  return {
    name: "Directus",
    installed: cwd,
    audit: "directus_activity",
    command: (PORT) => ({ argv: [process.execPath, cli, "start"], cwd, env: { ...env, PORT } }),
    requests: async () =>
      requestsOf(
        { Authorization: `Bearer ${TOKEN}` },
        { list, count: `${list}&meta=filter_count`, get, insert: "/items/orders" },
      ),
  };
}

export function django({ db }) {
  const env = { TOKEN, DATABASE_URL: db.url, PYTHONDONTWRITEBYTECODE: "1" };
  const session = execFileSync(PYTHON, ["django_shop.py"], {
    cwd: SERVERS,
    env: { ...process.env, ...env },
    encoding: "utf8",
  });
  const paths = { page: "/admin/auth/order/?status__exact=paid", form: `/admin/auth/order/${ORDER_ID}/change/` };
  return {
    name: "Django admin",
    command: (port) => ({
      argv: [PYTHON, "-m", "gunicorn", "--threads=4", `--bind=127.0.0.1:${port}`, "django_shop"],
      cwd: SERVERS,
      env,
    }),
    requests: async () => requestsOf({ Cookie: `sessionid=${session.trim()}` }, paths),
  };
}
