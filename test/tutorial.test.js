// Follows docs/tutorial.md: writes its files, runs its commands, and looks for each line that it says they print.
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { connectMcp, toolCaller } from "./support/clients.js";
import { BIN, run, serve } from "./support/command.js";
import { leaveOut, ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { codeBlocks } from "./support/markdown.js";
import { Visitor } from "./support/visitor.js";
import { eventually } from "./support/wait.js";

async function follow() {
  const bin = temporaryFolder();
  symlinkSync(BIN, join(bin, "festi"));
  const env = { PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter) };
  let [cwd, printed, server] = [temporaryFolder(), "", undefined];

  for (const { language, text, path } of codeBlocks(readFileSync(join(ROOT, "docs/tutorial.md"), "utf8"))) {
    if (path) writeFiles(cwd, { [path]: text });
    else if (language === "text")
      for (const line of text.trim().split("\n")) assert.ok(printed.includes(line), printed);
    else if (text === "festi serve --watch\n") server = await serve(cwd, ["--watch"]);
    else {
      const script = `${text.replaceAll("http://127.0.0.1:3000", server?.url)}printf '\\n%s\\n%s' "$PWD" "$FESTI_TOKEN"`;
      const { code, stdout, stderr } = await run("sh", ["-ec", script], { cwd, env });
      printed = stderr + stdout;
      assert.is(code, 0, `${text}${printed}`);
      [cwd, env.FESTI_TOKEN] = stdout.split("\n").slice(-2);
    }
    // The reader makes the first admin as soon as the link is there.
    if (server && !server.admin) {
      const link = await eventually(() => /http\S+code=\S+/.exec(server.output)?.[0]);
      server.admin = await (await new Visitor(server.url).get(link)).submit({ login: "me", password: "long enough" });
    }
  }
  return { server, token: env.FESTI_TOKEN };
}

if ((await run("curl", ["--version"])).code !== 0) leaveOut("the tutorial, which needs curl");
else {
  test("every step of the tutorial does what it says", async () => {
    const { server, token } = await follow();
    const list = await server.admin.follow(".menu a[href*=tickets]");
    assert.equal(server.admin.texts(".menu a[href$='/App/']"), ["Teams", "Tickets"]);
    assert.match(list.text("tbody"), /Parcel is late.*Delivery/);
    const client = await connectMcp(server.url, token);
    assert.equal(await toolCaller(client)("countOpen", {}), { open: 1 });
    await client.close();
    await server.stop();
  });
}

test.run();
