// A MariaDB Galera cluster and nginx of their own: in a temporary folder, on free ports of loopback, reading no file in /etc.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Database } from "../../engine/database/database.ts";
import { raw } from "../../engine/database/sql.ts";
import { parseAddress } from "../../engine/database/url.ts";
import { ROOT, temporaryFolder, writeFiles } from "../support/files.js";
import { eventually } from "../support/wait.js";

const GALERA = "/usr/lib/galera/libgalera_smm.so";
const NOBODY = 65_534;
const PATIENCE_MS = 180_000;

const find = (name) =>
  [...process.env.PATH.split(delimiter), "/usr/sbin"].map((folder) => join(folder, name)).find(existsSync);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** It dies with this process. */
function launch(file, args, options) {
  const child = spawn(file, args, options);
  const service = { output: "", exited: once(child, "exit"), kill: () => child.kill("SIGKILL") };
  process.prependListener("exit", service.kill);
  child.stderr.on("data", (text) => {
    service.output += text;
  });
  service.until = async (check) => {
    let failure = "";
    const hasEnded = () => child.exitCode !== null || child.signalCode !== null;
    const attempt = () =>
      check().catch((error) => {
        failure = error.message;
        return sleep(200);
      });
    const isUp = await eventually(() => hasEnded() || attempt(), PATIENCE_MS).catch(() => false);
    if (!isUp || hasEnded()) throw new Error(`${file} did not come up: ${failure}\n${service.output.slice(-3000)}`);
  };
  return service;
}

export async function startGalera(size) {
  if (!find("mariadbd") || !existsSync(GALERA)) throw new Error('this needs "apt-get install mariadb-server galera-4"');
  // rsync, which brings a new node its data, cannot work as root.
  const owner = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const dir = mkdtempSync(join(tmpdir(), "festi-galera-"));
  process.on("exit", () => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  if (owner.uid) chownSync(dir, NOBODY, NOBODY);
  const options = { ...owner, cwd: dir };
  const common = ["--no-defaults", "--innodb-log-file-size=16M"];
  const first = [`--datadir=${dir}/0`, "--auth-root-authentication-method=normal", "--skip-test-db"];
  execFileSync(find("mariadb-install-db"), [...common, ...first], { ...options, stdio: "pipe" });
  const ports = await freePorts(4 * size);
  const members = ports.slice(size, 2 * size).map((port) => `127.0.0.1:${port}`);
  const nodes = [];
  for (let index = 0; index < size; index++) {
    const [port, transfer] = [ports[index], `127.0.0.1:${ports[2 * size + index]}`];
    const data = join(dir, String(index));
    execFileSync("mkdir", ["-p", data], options);
    const provider = `gmcast.listen_addr=tcp://${members[index]};ist.recv_addr=${transfer};gcache.size=32M`;
    const node = launch(
      find("mariadbd"),
      [
        ...common,
        ...[`--datadir=${data}`, `--socket=${data}/socket`, `--port=${port}`, "--bind-address=127.0.0.1"],
        ...["--binlog-format=ROW", "--innodb-autoinc-lock-mode=2", "--wsrep-on=ON", `--wsrep-provider=${GALERA}`],
        ...[
          `--wsrep-provider-options=${provider}`,
          `--wsrep-node-address=${members[index]}`,
          `--wsrep-node-name=n${index}`,
        ],
        ...["--wsrep-sst-method=rsync", `--wsrep-sst-receive-address=127.0.0.1:${ports[3 * size + index]}`],
        `--wsrep-cluster-address=gcomm://${index === 0 ? "" : members}`,
      ],
      options,
    );
    const host = `127.0.0.1:${port}`;
    async function query(text) {
      const database = await Database.open(parseAddress(`mysql://root@${host}/mysql`, "."));
      return (await database.execute(raw(text)).finally(() => database.close())).rows;
    }
    await node.until(async () => (await query("SHOW STATUS LIKE 'wsrep_local_state_comment'"))[0][1] === "Synced");
    nodes.push({ ...node, host, query });
  }
  return nodes;
}

/** Installing the package would also start it on port 80, so one that is missing is only unpacked. */
function nginxFile() {
  if (find("nginx")) return find("nginx");
  const cwd = temporaryFolder();
  execFileSync("apt-get", ["download", "-qq", "nginx"], { cwd, stdio: "pipe" });
  execFileSync("dpkg-deb", ["--extract", readdirSync(cwd)[0], "."], { cwd });
  chmodSync(join(cwd, "usr/sbin/nginx"), 0o755);
  return join(cwd, "usr/sbin/nginx");
}

/** With the `location` block that the manual gives. */
export async function startNginx(upstreams) {
  const [location] = /^ {2}location \/ \{.*?^ {2}\}/ms.exec(readFileSync(join(ROOT, "docs/deployment.md"), "utf8"));
  const [[port], dir] = [await freePorts(1), temporaryFolder()];
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${dir}/${kind};`,
  );
  writeFiles(dir, {
    "nginx.conf": `
      daemon off; master_process off; pid ${dir}/pid; events {}
      http {
        access_log off; ${folders.join(" ")}
        upstream festi { ${upstreams.map((url) => `server ${new URL(url).host};`).join(" ")} keepalive 16; }
        server { listen 127.0.0.1:${port}; ${location} }
      }`,
  });
  const nginx = launch(nginxFile(), ["-p", dir, "-e", "stderr", "-c", join(dir, "nginx.conf")]);
  const url = `http://127.0.0.1:${port}`;
  await nginx.until(async () => (await fetch(`${url}/readyz`)).ok);
  return { ...nginx, url };
}
