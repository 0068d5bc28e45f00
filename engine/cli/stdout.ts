// Keeps stdout for a result or a protocol, whatever handlers print.
import { Writable } from "node:stream";

/** Sends everything else that is written to stdout, `console.log` included, to stderr. Returns the real stdout. */
export function reserveStdout(): Writable {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return new Writable({ write: (chunk, _encoding, done) => void write(chunk, done) });
}
