// The commands around MCP.
import * as assert from "uvu/assert";
import { connectMcp, rpcClient } from "./support/clients.js";
import { festi, mustRun, serve } from "./support/command.js";
import { DESK } from "./support/desk.js";
import { siteSuite } from "./support/site.js";
import { eventually } from "./support/wait.js";

siteSuite("commands", DESK, (test) => {
  const envOf = (site, more) => ({ env: { FESTI_DATABASE_URL: site.db.url, ...more } });

  test("festi list tools shows what a client sees, for an admin or an account", async (site) => {
    const list = (...args) => mustRun(["list", ...args, "--dir", site.dir], envOf(site));
    const toolsOf = async (login) => (await (await site.mcpClient(login)).listTools()).tools;
    assert.equal(
      JSON.parse(await list("tools", "add")),
      (await toolsOf("admin")).find(({ name }) => name === "add"),
    );
    assert.equal(
      JSON.parse(await list("tools", "--json", "--as", "clerk")).map(({ tool }) => tool),
      (await toolsOf("clerk")).map(({ name }) => name),
    );
    assert.match(await list("resources"), /logo +desk:\/\/logo +notes\|read/);
    assert.match(await list("prompts"), /greet +Greet +admin/);
  });

  test("festi mcp answers all that was piped to it, and writes nothing else to stdout", async (site) => {
    const call = (id, name, given) =>
      JSON.stringify({ jsonrpc: "2.0", id, method: "tools/call", params: { name, arguments: given } });
    const input = ["{", "", '{"id":9}', call(1, "work"), call(2, "a_shout", { word: "hi" })].join("\n");
    const { code, stdout, stderr } = await festi(["mcp", "--trace", "--dir", site.dir], {
      input,
      ...envOf(site, { FESTI_TOKEN: site.tokens.admin }),
    });
    const answers = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .filter((message) => "id" in message);
    assert.equal(
      Object.fromEntries(answers.map(({ id, error, result }) => [id, error?.code ?? result.content[0].text])),
      { null: -32700, 9: -32600, 1: "null", 2: "HI" },
    );
    assert.is(code, 0);
    for (const words of ["more noise", /mcp <- .*a_shout/, /mcp -> .*"HI"/]) assert.match(stderr, words);
  });

  test("festi mcp does not start without a good token", async (site) => {
    for (const [FESTI_TOKEN, words] of [
      ["", "FESTI_TOKEN is not set"],
      ["wrong", "token is wrong"],
    ]) {
      const { code, stdout, stderr } = await festi(["mcp", "--dir", site.dir], envOf(site, { FESTI_TOKEN }));
      assert.equal([code, stdout, stderr.includes(words)], [1, "", true]);
    }
  });

  test("--trace logs both faces' messages, and no token or password reaches the log", async (site) => {
    const server = await serve(site.dir, ["--trace"], envOf(site));
    const { admin, clerk } = site.tokens;
    try {
      const client = await connectMcp(server.url, admin);
      await client.callTool({
        name: "store_list",
        arguments: { store: "notes", filter: { password: "sesame" }, search: clerk },
      });
      await client.close();
      await fetch(`${server.url}/rpc/?token=${admin}&rawRequest={"jsonrpc":"2.0","id":1,"method":"crash"}`);
      await fetch(`${server.url}/rpc/`, { method: "POST", body: "one\nline" });
      await eventually(() => /rpc <- one line/.test(server.output));
    } finally {
      await server.stop();
    }
    for (const words of [/mcp <- .*store_list/, /mcp -> \{.*isError/, /rpc <- .*crash/, /rpc -> .*-32603/, "hunter2"])
      assert.match(server.output, words);
    for (const secret of [admin, clerk, "sesame"]) assert.not.match(server.output, secret);
  });

  test("syncRpcMethods reloads every worker", async (site) => {
    const server = await serve(site.dir, ["--workers", "2"], envOf(site));
    try {
      const reloads = () => server.output.match(/reloaded in/g)?.length ?? 0;
      // The second worker starts after the first, and then each call makes two reloads.
      await eventually(async () => {
        const before = reloads();
        await rpcClient(server.url, site.tokens.admin)("syncRpcMethods");
        return eventually(() => reloads() - before >= 2, 2_000).catch(() => false);
      }, 60_000);
    } finally {
      await server.stop();
    }
  });
});
