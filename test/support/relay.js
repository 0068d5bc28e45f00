// Stands between Festi and a database server on this machine, so that a test can take the server away without touching it.
import { once } from "node:events";
import { connect, createServer } from "node:net";

export async function relayTo(databaseUrl) {
  const target = new URL(databaseUrl);
  const sockets = new Set();
  const relay = { isUp: true, cutsAnswerTo: undefined };
  const server = createServer((near) => {
    if (!relay.isUp) return near.resetAndDestroy();
    const far = connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.setNoDelay().pipe(to);
      from.on("error", () => {}).on("close", () => sockets.delete(from) && to.destroy());
    }
    near.on("data", (bytes) => {
      if (!relay.cutsAnswerTo || !bytes.includes(relay.cutsAnswerTo)) return;
      relay.cutsAnswerTo = undefined;
      far.unpipe(near).once("data", () => near.destroy());
      far.resume();
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const host = `127.0.0.1:${server.address().port}`;
  return Object.assign(relay, {
    host,
    url: databaseUrl.replace(target.host, host),
    connections: () => sockets.size / 2,
    down() {
      relay.isUp = false;
      for (const socket of sockets) socket.destroy();
    },
    up() {
      relay.isUp = true;
    },
    close() {
      relay.down();
      server.close();
    },
  });
}
