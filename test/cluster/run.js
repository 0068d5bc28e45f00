// `npm run test:cluster`: nginx before two replicas on three Galera nodes, of which one each is killed under load.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { rpcClient } from "../support/clients.js";
import { mustRun, serve } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/files.js";
import { Visitor } from "../support/visitor.js";
import { eventually } from "../support/wait.js";
import { startGalera, startNginx } from "./services.js";

const WRITES_IN_A_PHASE = 200;
const PATIENCE_MS = 180_000;

const dir = writeFiles(temporaryFolder(), {
  "definitions/A/migrations/1.yaml": `
    - createTable: { name: entries, columns: { id: { type: id }, tag: { type: string }, file: { type: string } } }
    - createTable: { name: counters, columns: { id: { type: id }, n: { type: integer } } }
    - insert: { table: counters, rows: [{ id: 1, n: 0 }, { id: 2, n: 0 }] }`,
  "definitions/A/plugin.yaml": `
    stores:
      entries: { fields: [{ name: tag }, { name: file, type: file, uploadDirPath: uploads }], actions: [list, info, insert] }
      counters: { actions: [info, edit] }`,
});

console.log("starting three Galera nodes");
const nodes = await startGalera(3);
await nodes[0].query("CREATE DATABASE shop");
/** Each replica prefers another node, so that their writes meet in the cluster and not in one server. */
const envFor = (first) => ({
  FESTI_DATABASE_URL: `mysql://root@${[0, 1, 2].map((index) => nodes[(first + index) % 3].host)}/shop`,
});
const festi = (...args) => mustRun([...args, "--dir", dir], { env: envFor(0) });
await festi("migrate");
const password = await festi("user", "add", "admin", "--role", "admin");
const token = await festi("token", "create", "admin");
const replicas = await Promise.all([0, 1].map((first) => serve(dir, [], { env: envFor(first) })));
const nginx = await startNginx(replicas.map(({ url }) => url));
const [call, one, two] = [nginx, ...replicas].map(({ url }) => rpcClient(url, token));

console.log("checking what the replicas share");
const visitor = new Visitor(nginx.url);
assert.equal((await visitor.signIn("admin", password)).path, "/");
for (let round = 0; round < 20; round++) {
  const { key } = await one("store.insert", ["entries", { file: { name: "a.txt", content: btoa(round) } }]);
  assert.equal((await two("store.download", ["entries", key, "file"])).content, btoa(round));
}
// Writes to one row on two nodes conflict at their commit, and each is run again until it wins.
for (let round = 1; round <= 50; round++)
  await Promise.all([one, two].map((own, index) => own("store.update", ["counters", 2, { n: 2 * round + index }])));
const metrics = await Promise.all(
  replicas.map(({ url }) => new Visitor(url, { Authorization: `Bearer ${token}` }).get("/metrics")),
);
const retries = metrics.reduce((sum, { body }) => sum + Number(/retries_total (\d+)/.exec(body)[1]), 0);
assert.ok(retries > 0, "no write conflicted, so the retry was not tried");

const acknowledged = [];
const counted = { raises: 0, raisesInDoubt: 0, failed: 0, pages: 0 };
let isLoading = true;

/** A replica that dies takes its answer with it, and nginx then sends a page of its own. */
function tolerate(error) {
  if (error.code !== "unavailable" && !(error instanceof SyntaxError)) throw error;
  counted.failed++;
  return sleep(50);
}

async function insert(writer) {
  for (let sent = 0; isLoading; sent++) {
    const tag = `${writer} ${sent}`;
    await call("store.insert", ["entries", { tag }]).then(() => acknowledged.push(tag), tolerate);
  }
}

async function raise() {
  while (isLoading) {
    const read = await call("store.get", ["counters", 1]).catch(tolerate);
    if (!read) continue;
    await call("store.update", ["counters", 1, { n: read.row.n + 1 }, read.version]).then(
      () => counted.raises++,
      (error) => error.code === "conflict" || tolerate(error).then(() => counted.raisesInDoubt++),
    );
  }
}

async function browse() {
  while (isLoading) {
    const { status, path } = await visitor.get("/festi/entries/A/");
    assert.ok(path === "/festi/entries/A/" && [200, 502, 503].includes(status), `${status} at ${path}`);
    if (status === 200) counted.pages++;
    await sleep(50);
  }
}

async function phase(name, fault) {
  console.log(name);
  await fault?.();
  const [writes, { raises, pages }] = [acknowledged.length, counted];
  await eventually(
    () => acknowledged.length > writes + WRITES_IN_A_PHASE && counted.raises > raises + 5 && counted.pages > pages + 2,
    PATIENCE_MS,
  );
}

async function phases() {
  await phase("writing through nginx");
  await phase("killing the first replica", () => replicas[0].stop("SIGKILL"));
  await phase("killing the node that the second replica uses", () => nodes[1].kill() && nodes[1].exited);
  isLoading = false;
}

await Promise.all([phases(), ...[1, 2, 3, 4].map(insert), raise(), raise(), raise(), browse()]);

for (const { query } of [nodes[0], nodes[2]]) {
  const value = async (text) => (await query(text))[0][0];
  const tags = (await query("SELECT tag FROM shop.entries WHERE tag IS NOT NULL")).flat();
  const kept = new Set(tags);
  const audited = (store, key) =>
    value(`SELECT COUNT(*) FROM shop.festi_audit_log WHERE store = 'A.${store}' AND row_key LIKE '${key}'`);
  const n = await value("SELECT n FROM shop.counters WHERE id = 1");
  assert.deepEqual(
    acknowledged.filter((tag) => !kept.has(tag)),
    [],
    "acknowledged writes are lost",
  );
  assert.equal(tags.length, kept.size, "writes are doubled");
  assert.ok(n >= counted.raises && n <= counted.raises + counted.raisesInDoubt, `the counter is at ${n}`);
  assert.equal(await audited("counters", "1"), n);
  assert.equal(await audited("entries", "%"), await value("SELECT COUNT(*) FROM shop.entries"));
  assert.equal((await query("SHOW STATUS LIKE 'wsrep_cluster_size'"))[0][1], "2");
}
console.log(
  `${acknowledged.length} inserts and ${counted.raises} raises were acknowledged, and none is lost or doubled.`,
  `${counted.failed} calls failed during the faults, ${retries} conflicts between nodes were retried, and the session survived.`,
);
console.log("1 passed, 0 failed");
process.exit(0);
