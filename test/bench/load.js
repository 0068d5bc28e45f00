// Puts a server under load with wrk, and checks every answer.
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { temporaryFolder } from "../support/files.js";

const script = join(temporaryFolder(), "load.lua");
const quoted = (text) => `[==[${text}]==]`;

/** A request is `{ path, headers, body }`. Returns the answer's text, and throws unless that is right. */
export async function check(url, { path, headers: own, body }, { rows, absent, also = "" }) {
  // A server may close an idle connection just as it is used again.
  const headers = { ...own, Connection: "close" };
  const response = await fetch(url + path, { method: body ? "POST" : "GET", headers, body, redirect: "manual" });
  const text = await response.text();
  const places = rows.map(([note]) => text.indexOf(note));
  const isRight =
    response.status === 200 &&
    [...rows.flat(), also].every((part) => text.includes(part)) &&
    places.every((place, index) => index === 0 || place > places[index - 1]) &&
    !(absent && text.includes(absent));
  if (!isRight) throw new Error(`${path} ${body ?? ""} answered ${response.status}: ${text.slice(0, 600)}`);
  return text;
}

/** Returns `{ requests, rate }`. Each answer must have status 200, and its first and last row. */
export async function load(url, { path, headers = {}, body }, { rows, also = "" }, seconds, connections = 10) {
  writeFileSync(
    script,
    `${body ? `wrk.method = "POST" wrk.body = ${quoted(body)}` : ""}
    ${Object.entries(headers)
      .map(([name, value]) => `wrk.headers["${name}"] = ${quoted(value)}`)
      .join("\n")}
    local parts, threads = { ${[...rows[0], ...rows.at(-1), also].map(quoted)} }, {}
    wrong = 0
    function setup(thread) table.insert(threads, thread) end
    function response(status, headers, body)
      local right = status == 200
      for _, part in ipairs(parts) do right = right and body:find(part, 1, true) end
      if not right then wrong = wrong + 1 end
    end
    function done(summary)
      local lost = summary.errors.connect + summary.errors.read + summary.errors.write + summary.errors.timeout
      print("result", summary.requests, summary.duration, threads[1]:get("wrong") + lost)
    end`,
  );
  const args = ["-t1", `-c${connections}`, `-d${seconds}s`, "--timeout", "30s", "-s", script, url + path];
  const { stdout } = await promisify(execFile)("wrk", args);
  const [requests, microseconds, wrong] = /^result\s(.*)/m.exec(stdout)[1].split(/\s/).map(Number);
  if (wrong > 0) throw new Error(`${path} ${body ?? ""}: ${wrong} of ${requests} answers were wrong or lost`);
  return { requests, rate: (requests / microseconds) * 1e6 };
}
